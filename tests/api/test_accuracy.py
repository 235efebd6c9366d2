"""The default goal, rtol and atol, and exact input, on problems that one pass gets wrong."""

from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg

from checks import assert_conventions, assert_stable, assert_true
from families import gaussian, hidden, jordan, unitary


def frank(n):
    i, j = np.indices((n, n))
    return np.where(j >= i - 1, n - np.maximum(i, j), 0.0)


def rotated(t, is_complex=False):
    q = unitary(np.random.default_rng(0), len(t), is_complex)
    return q @ t @ q.conj().T


def graded_symmetric(n):
    a, grades = gaussian(np.random.default_rng(0), n), 1e-2 ** np.arange(n)
    return (a + a.T) * np.outer(grades, grades)


HARD = {
    "Frank": (frank(24), None),
    "Wilkinson's polynomial": (scipy.linalg.companion(np.poly(np.arange(1.0, 17))), None),
    "nearly Jordan": (rotated(jordan(10, 1)), None),
    "nearly Jordan, complex": (rotated(jordan(8, 1j), True), None),
    "Hilbert": (scipy.linalg.hilbert(13), None),
    "graded": (graded_symmetric(8), None),
    "pencil": (frank(14), rotated(np.diag(np.geomspace(1, 1e-12, 14)))),
}


@pytest.mark.parametrize("name", HARD)
def test_the_last_digit_is_proved(eig, name):
    a, b = HARD[name]
    result = eig(a, b, left=True, rtol=1e-15, atol=0, method="homotopy")
    w, u, v = result
    proof = result.certificate
    assert proof.certified.all()
    assert (proof.eigenvalue_radius <= 1e-15 * abs(w)).all()
    assert max(proof.eigenvector_radius.max(), proof.left_eigenvector_radius.max()) <= 1e-14
    assert_true(proof, a, b, left=u)
    assert_stable(a, w, v, b)
    assert_conventions(w, v, real=np.isrealobj(a))
    if np.array_equal(a, a.T):
        assert abs(v.conj().T @ v - np.eye(len(a))).max() < 1e-14
    values = eig(a, b, right=False, rtol=1e-15, atol=0)
    assert np.sort(values) == pytest.approx(np.sort(w), rel=3e-15, abs=0)


@pytest.mark.parametrize("name", HARD)
def test_the_default_proves_six_digits(eig, name):
    a, b = HARD[name]
    proof = eig(a, b).certificate
    allowed = 1e-6 * abs(proof.eigenvalues)
    if name == "Hilbert":  # its least values are negligible beside its entries, none far below 1
        allowed = np.maximum(allowed, 1e-10)
    assert (proof.eigenvalue_radius <= allowed).all()
    assert_true(proof, a, b, vectors=False)


def test_one_pass_is_all_where_it_suffices(eig):
    stack = np.stack([gaussian(np.random.default_rng(0), 24), frank(24)])
    result = eig(stack, rtol=1e-12)
    assert result.info.rounds[0] == 1
    assert result.info.rounds[1] > 1
    assert np.array_equal(result.eigenvalues[1], eig(frank(24), rtol=1e-12).eigenvalues)


def test_a_jordan_block_gets_a_narrow_cluster(eig):
    a = hidden(np.random.default_rng(0), scipy.linalg.block_diag(jordan(4, 2), [[5]]))
    proof = eig(a, rtol=1e-15).certificate
    assert np.sort(proof.eigenvalues) == pytest.approx([2, 2, 2, 2, 5], rel=1e-15, abs=0)
    assert proof.certified.sum() == 1
    assert_true(proof, a)


def test_a_goal_that_cannot_be_met_warns(eig):
    a = np.arange(1.0, 10).reshape(3, 3)  # no disc about a singular matrix's 0 is narrow enough
    with pytest.warns(scipy.linalg.LinAlgWarning, match="rtol and atol were not reached"):
        proof = eig(a, rtol=1e-15, atol=0).certificate
    assert_true(proof, a, vectors=False)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"rtol": 1e-20}, ValueError, "refine"),
        ({"rtol": -1}, ValueError, "negative"),
        ({"atol": np.nan}, ValueError, "finite"),
        ({"rtol": "1e-9"}, TypeError, "real number"),
    ],
)
def test_bad_tolerances(eig, options, error, cause):
    with pytest.raises(error, match=cause):
        eig(np.eye(2), **options)


@pytest.mark.parametrize(
    "entry",
    [
        lambda k: Fraction(1, k),
        lambda k: Decimal(1) / k,
        lambda k: 10**30 // k,
        lambda k: np.longdouble(1) / k,
    ],
    ids=["Fraction", "Decimal", "int", "long double"],
)
def test_exact_input_has_its_own_small_eigenvalues(eig, entry):
    n = 15
    a = [[entry(i + j + 1) for j in range(n)] for i in range(n)]
    proof = eig(a, rtol=1e-14, atol=0).certificate
    with mpmath.workdps(80):
        exact = [[mpmath.fraction(*x.as_integer_ratio()) + 0 for x in row] for row in a]
        truth = sorted(mpmath.eigsy(mpmath.matrix(exact), eigvals_only=True))
        for value, k in zip(truth, np.argsort(proof.eigenvalues.real), strict=True):
            assert abs(value - proof.eigenvalues[k].real) <= proof.eigenvalue_radius[k]
            assert proof.eigenvalue_radius[k] <= 1e-14 * abs(value)
