"""The proof in doubles with one block for the doubtful values."""

import itertools

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

from checks import assert_stable, assert_true
from families import gaussian, hidden, jordan
from homotopy_eig import homotopy_eig
from homotopy_eig._backends.python.certificate.enclose import enclose
from homotopy_eig._backends.python.certificate.frame import Frame
from homotopy_eig._backends.python.certificate.resolvent import Resolvent
from homotopy_eig._backends.python.certificate.substitution import bound_by_substitution
from homotopy_eig._backends.python.problem import Problem
from homotopy_eig._backends.python.result import unproved_result
from homotopy_eig._input.operand import Operand
from homotopy_eig._system import rounds_gate

SEEDS = st.integers(0, 2**32)


@pytest.fixture
def no_rounds(monkeypatch):
    """But for small ones, which do not ask."""
    monkeypatch.setattr(rounds_gate.RoundsGate, "__call__", lambda *_: False)


@settings(max_examples=100)
@given(SEEDS, st.integers(2, 12), st.booleans(), st.integers(-80, 20))
def test_the_resolvent_bound_is_true_and_not_idle(seed, n, is_complex, bits):
    rng = np.random.default_rng(seed)
    a = gaussian(rng, n, is_complex)
    a = 2.0**bits * (np.triu(a, 1) + rng.choice([0, 1e-8, 1]) * np.tril(a))
    moduli = np.linalg.norm(a, 2) * 2.0 ** np.arange(-3.0, 4)
    with np.errstate(all="ignore"):
        bounds = Resolvent(a, 0).distance(moduli)
    for modulus, bound in zip(moduli, bounds, strict=True):
        points = modulus * np.exp(2j * np.pi * np.arange(32) / 32)
        least = np.linalg.svd(points[:, None, None] * np.eye(n) - a, compute_uv=False).min()
        assert bound <= least + 1e-15 * moduli[-1]
    assert bounds[-1] > moduli[-1] / 2


@pytest.mark.parametrize("centre", [0, 0.3, 0.625])
def test_a_block_with_a_wrong_centre_gets_a_true_disc(centre):
    """Far inside its spectrum the product of the powers overflows."""
    b = Frame(
        Problem(Operand(np.array([[1, 0, 0], [0, 5, 1], [0, 0, 5]]) / 8)), np.zeros(3, dtype=int)
    )
    with np.errstate(all="ignore"):
        found = enclose(b, np.array([1 / 8, centre, centre]) + 0j, np.eye(3) + 0j, 2)
    assert (found.radius[1:] >= 0.625 - centre).all()
    assert (found.radius.max() < 1e-6) == (centre == 0.625)


@settings(max_examples=60)
@given(SEEDS, st.integers(2, 5), st.integers(0, 4), st.booleans(), st.booleans())
def test_a_jordan_block_beside_simple_values(eig, seed, k, others, is_complex, reducible):
    rng = np.random.default_rng(seed)
    simple = np.round(4 * gaussian(rng, others, is_complex)) + 30 * np.eye(others)
    a = scipy.linalg.block_diag(jordan(k, 1j if is_complex else 1), simple)
    a[:k, k:] = rng.integers(-2, 3, (k, others))
    a = a if reducible else hidden(rng, a)
    result = eig(a, method="homotopy")
    assert_true(result.certificate, a)
    assert_stable(a, *result)
    assert result.certificate.basis_radius.max() <= 1e-8


@pytest.mark.usefixtures("no_rounds")
def test_the_dominant_vector_beside_a_long_nilpotent_tail(eig):
    """An age structure whose classes halve, and whose first two breed: w^2 = w / 2 + 1 / 2."""
    n = 150
    a = np.eye(n, k=-1) / 2
    a[0, :2] = 0.5, 1
    w, v = result = eig(a)
    k, exact = abs(w).argmax(), 0.5 ** np.arange(n) * 0.75**0.5
    assert np.linalg.norm(v[:, k] - exact) <= result.certificate.eigenvector_radius[k] + 1e-15
    assert result.certificate.eigenvector_radius[k] < 1e-10
    assert result.info.stopped == "goal"


@pytest.mark.usefixtures("no_rounds")
def test_a_large_semisimple_cluster_needs_no_round(eig):
    rng, n = np.random.default_rng(0), 200
    x, y = rng.integers(-9, 10, (2, n, 2))
    result = eig(np.eye(n) + x @ y.T)
    proof, cluster = result.certificate, ~result.certificate.certified
    assert cluster.sum() == n - 2
    assert (abs(result.eigenvalues - 1) <= proof.eigenvalue_radius)[cluster].all()
    assert proof.eigenvalue_radius.max() < 1e-6
    normal = np.linalg.qr(y)[0]  # the cluster's subspace is its complement
    assert (np.linalg.norm(normal.T @ proof.basis, axis=0) <= proof.basis_radius + 1e-15)[
        cluster
    ].all()


def test_a_triangular_matrix_keeps_the_order_of_its_diagonal(eig):
    a = np.triu(np.ones((5, 5)), 1) + np.diag([7.0, 2, 5, 2, 9])
    assert eig(a).eigenvalues.tolist() == [7, 2, 5, 2, 9]


@settings(max_examples=40)
@given(SEEDS, st.integers(2, 9), st.booleans(), st.integers(0, 17))
def test_substitution_bounds_spoiled_vectors(seed, n, is_complex, digits):
    rng = np.random.default_rng(seed)
    order = rng.permutation(n)
    a = np.triu(gaussian(rng, n, is_complex))[np.ix_(order, order)]
    r = homotopy_eig(a, certify=False)
    v = r.eigenvectors + 10.0**-digits * gaussian(rng, n, True)
    found = unproved_result(r.eigenvalues, v / np.linalg.norm(v, axis=0))
    found.eigenvalue_radius[:], found.cluster[:], found.certified[:] = 0, range(n), True
    with np.errstate(all="ignore"):
        bound_by_substitution(a, np.argsort(order), found)
    found.basis = found.eigenvectors
    assert_true(found, a)
    assert digits < 14 or np.isfinite(found.eigenvector_radius).any()


@pytest.mark.parametrize("entry", [0, np.nan])
def test_substitution_proves_nothing_of_what_is_no_vector(entry):
    found = unproved_result(np.array([1, 2 + 0j]), np.array([[entry, 0], [0, 0j]]))
    found.eigenvalue_radius[:], found.cluster[:] = 0, range(2)
    with np.errstate(all="ignore"):
        bound_by_substitution(np.array([[1.0, 1], [0, 2]]), np.arange(2), found)
    assert np.isinf(found.eigenvector_radius).all()


def test_the_dominant_vector_of_a_large_triangular_matrix(eig):
    """Each row is a mean of those up to it, so the vector of 1 is constant."""
    n = 128
    a = np.tril(np.ones((n, n))) / 2.0 ** np.ceil(np.log2(np.arange(1, n + 1)))[:, None]
    a[:, 0] += 1 - a.sum(axis=1)
    w, v = result = eig(a)
    k = w.real.argmax()
    assert np.ptp(v[:, k].real) <= 2 * result.certificate.eigenvector_radius[k] < 1e-10


def test_known_values_are_not_resolved_again(eig):
    a = scipy.linalg.block_diag(jordan(14, -1), jordan(14, 2), [[5]])
    for rtol, most_rounds in (None, 1), (1e-6, 5):
        result = eig(a, rtol=rtol)
        assert result.info.rounds <= most_rounds
        assert not result.certificate.eigenvalue_radius.any()
    assert result.certificate.basis_radius.max() <= 1e-8


@pytest.mark.usefixtures("instruction_set")
def test_every_sign_matrix_of_order_3_meets_the_goal():
    a = np.array(list(itertools.product([-1.0, 0, 1], repeat=9))).reshape(-1, 3, 3)
    assert homotopy_eig(a).certificate.eigenvalue_radius.max() < 3e-6
