"""Units, diagonal similarities and values of very different sizes change no digit."""

import functools

import flint
import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal
from scipy.optimize import linear_sum_assignment

from checks import assert_stable, assert_true
from families import gaussian
from homotopy_eig import AccuracyWarning, homotopy_eigh, homotopy_polyeig
from homotopy_eig.numpy import roots
from truth import Truth, precision, rational

SEEDS = st.integers(0, 2**32)
PATTERNS = {
    "full": lambda rng, i, j: i >= 0,
    "cycle": lambda rng, i, j: j == (i + 1) % len(i),
    "sparse": lambda rng, i, j: (j == (i + 1) % len(i)) | (rng.random(i.shape) < 0.2),
    "tridiagonal": lambda rng, i, j: abs(i - j) <= 1,
    "companion": lambda rng, i, j: (i == 0) | (i == j + 1),
    "two blocks": lambda rng, i, j: (2 * i < len(i)) | (2 * j >= len(i)),
    "reducible": lambda rng, i, j: (i == j) | (rng.random(i.shape) < 1.5 / len(i)),
}


def patterned(rng, n, name, is_complex=False):
    return gaussian(rng, n, is_complex) * PATTERNS[name](rng, *np.indices((n, n)))


def exponents(rng, n, bits):
    """At random, or as a steady drift, on which sweeps over rows and columns stall."""
    if rng.random() < 0.5:
        return rng.integers(-bits, bits, n)
    return np.linspace(-bits, bits, n).astype(int) * rng.choice([-1, 1])


def true_values(a, b=None):
    with precision(a, b):
        return np.array([complex(z) for z in Truth(a, b).values if z is not None])


def true_roots(p):
    found = flint.fmpq_poly([rational(x) for x in p[::-1]]).complex_roots()
    return np.array([complex(z) for z, count in found for _ in range(count)])


def assert_close(w, expected, rtol):
    w = w[np.isfinite(w)]
    assert len(w) == len(expected)
    with np.errstate(over="ignore"):  # between values that are not paired
        errors = abs(w[:, None] - expected) / abs(expected)
    assert errors[linear_sum_assignment(np.minimum(errors, 1))].max(initial=0) <= rtol


@settings(max_examples=60)
@given(SEEDS, st.integers(2, 16), st.sampled_from(list(PATTERNS)), st.sampled_from([9, 60, 450]))
def test_a_diagonal_similarity_changes_no_eigenvalue(eig, seed, n, pattern, bits):
    rng = np.random.default_rng(seed)
    a = patterned(rng, n, pattern, is_complex=n < 6 and rng.random() < 0.5)
    expected, d = true_values(a), exponents(rng, n, bits)
    a = a * 2.0 ** (d - d[:, None])
    assert_close(eig(a, right=False, method="homotopy"), expected, 1e-10)
    for certify in True, False:
        w, v = eig(a, certify=certify, method="homotopy")
        assert_close(w, expected, 1e-10)
        assert_stable(a, w, v)


@settings(max_examples=40)
@given(SEEDS, st.integers(2, 10), st.sampled_from(list(PATTERNS)), st.sampled_from([9, 200]))
def test_units_change_no_eigenvalue_of_a_pencil(eig, seed, n, pattern, bits):
    rng = np.random.default_rng(seed)
    a = patterned(rng, n, pattern)
    b = rng.choice(
        [np.eye(n), np.diag(rng.random(n) < 0.7), np.eye(n) + patterned(rng, n, pattern)]
    )
    expected, time = true_values(a, b), 2.0 ** rng.integers(-bits, bits)
    units = 2.0 ** (exponents(rng, n, bits) + exponents(rng, n, bits)[:, None])
    for certify in True, False:
        w = eig(a * units * time, b * units, certify=certify, method="homotopy").eigenvalues
        assert_close(w, expected * time, 1e-10)


@pytest.mark.parametrize("as_pencil", [False, True])
def test_a_long_cycle_whose_rows_and_columns_look_balanced(eig, as_pencil):
    n = 120
    a = np.roll(np.diag(np.repeat([1.75, 1 / 1.75], n // 2)), 1, axis=0)
    w = eig(a, np.eye(n) if as_pencil else None, right=False)
    assert_close(w, np.exp(2j * np.pi * np.arange(n) / n), 1e-12)


def test_a_hessenberg_form_is_not_spoiled_by_balancing(eig):
    """Its max-balanced form has ill-conditioned values."""
    a = gaussian(np.random.default_rng(0), 120)
    assert_close(eig(scipy.linalg.hessenberg(a), right=False), scipy.linalg.eigvals(a), 1e-11)


POLYNOMIALS = {
    "filter at 1 MHz": signal.butter(15, 2e6 * np.pi, analog=True)[1],
    "filter at 1 GHz": signal.butter(22, 2e9 * np.pi, analog=True)[1],
    "filter at 1 nHz": signal.butter(18, 2e-9 * np.pi, analog=True)[1],
    "large roots": np.poly(1e11 * np.arange(1, 8)),
    "cube roots": np.array([1, 0, 0, -1e146]),
    "two scales": np.array([1, 1, 1e60, 1, 1]),
    "seven scales": np.poly(1e12 ** np.arange(-3.0, 4)),
}


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_roots_of_any_size(backend, name):
    p, expected = POLYNOMIALS[name], true_roots(POLYNOMIALS[name])
    assert_close(roots(p, backend=backend), expected, 1e-9)
    result = homotopy_polyeig(*p[::-1, None, None], backend=backend)
    assert_close(result.eigenvalues, expected, 1e-9)
    assert result.certificate.certified.all()


@pytest.mark.parametrize(
    "p", [[1, 1e200, 1], [1, 1, 1e250, 1, 1], [1e-100, 0, 0, 1e200, 3, 0, 1e-100], [1, 2, 1e-290]]
)
def test_roots_at_the_ends_of_the_range(backend, p):
    with flint.ctx.workprec(4000):
        expected = true_roots(np.array(p, dtype=float))
    for form in p, np.array(p):  # a list with large numbers is taken as exact
        assert_close(roots(form, backend=backend), expected, 1e-13)


@pytest.mark.parametrize("damping", [1e10, 1e25, 1e70])
def test_heavy_damping(backend, damping):
    c = damping * np.array([[5.0, 2], [2, 2]])  # with the values 1 and 6
    w = homotopy_polyeig(np.eye(2), c, np.eye(2), right=False, backend=backend)
    fast = -damping * np.array([1, 6])
    assert_close(w, np.r_[fast, 1 / fast], 1e-12)


@pytest.mark.parametrize("large", [1e14, 1e20, 1e30])
@pytest.mark.parametrize("swap", [False, True])
def test_one_large_entry_does_not_make_a_pencil_singular(eig, large, swap):
    a, b = np.array([[1, 0, 1], [-1, large, 1], [1, -1, -1]]), np.array([[0, -1, 1], [-1, -1, 1]])
    pencil = (a, np.vstack([b, -b[0]]).astype(float))[:: -1 if swap else 1]
    result = eig(*pencil, method="homotopy")
    w, expected = result.eigenvalues, true_values(*pencil)
    assert_close(w[abs(w) > 1e-6 / large], expected[abs(expected) > 1e-6 / large], 1e-12)
    assert_true(result.certificate, *pencil)


@pytest.mark.parametrize("b", [np.eye(2), [[2, 1], [1, 3]]])
def test_a_zero_matrix_has_exact_values_with_any_b(eig, backend, b):
    for solve in eig, functools.partial(homotopy_eigh, backend=backend):
        result = solve(np.zeros((2, 2)), b, rtol=1e-10)  # a warning would be an error
        assert not result.eigenvalues.any()
        assert not result.certificate.eigenvalue_radius.any()


@pytest.mark.parametrize("scale", [1e-43, 1e38])
@pytest.mark.parametrize("certify", [True, False])
def test_rtol_warns_at_the_ends_of_single_precision(eig, backend, scale, certify):
    a, one = np.float32([[3, 2], [2, 1]]) * np.float32(scale), np.eye(2, dtype=np.float32)
    for solve in (
        eig,
        functools.partial(homotopy_eigh, backend=backend),
        lambda a, **options: homotopy_polyeig(a, one, backend=backend, **options),
    ):
        solve(a, certify=certify)
        with pytest.warns(AccuracyWarning, match="range of single precision"):
            solve(a, certify=certify, rtol=1e-6)
