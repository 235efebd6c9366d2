"""Exactly Hermitian input: real ascending values, orthonormal vectors and the tighter bounds."""

import contextlib

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

from checks import assert_conventions, assert_stable, assert_true
from families import gaussian, hermitian, rescaled, unitary
from homotopy_eig import AccuracyWarning, certify

EPS = np.finfo(float).eps
both_fields = pytest.mark.parametrize("is_complex", [False, True], ids=["real", "complex"])


def assert_orthonormal(a, w, v):
    n = len(a)
    assert not w.imag.any()
    assert (w.real[:-1] <= w.real[1:]).all()
    assert_stable(a, w, v)
    assert_conventions(w, v, real=np.isrealobj(a))
    wide = v.astype(complex)
    assert abs(wide.conj().T @ wide - np.eye(n)).max() <= (10 + n / 4) * np.finfo(v.dtype).eps


def symmetrised(a):
    return (a + a.conj().T) / 2


def planted(values, is_complex):
    q = unitary(np.random.default_rng(0), len(values), is_complex)
    return symmetrised(q * values @ q.conj().T)


def tridiagonal(diagonal, beside):
    beside = np.broadcast_to(beside, len(diagonal) - 1)
    return np.diag(diagonal) + np.diag(beside, -1) + np.diag(beside.conj(), 1)


def glued_wilkinson(copies, glue):
    beside = np.tile(np.r_[np.ones(20), glue], copies)[:-1]
    return tridiagonal(np.tile(abs(np.arange(-10.0, 11)), copies), beside)


INDEX = np.arange(96)
HARD = {
    "zero": np.zeros((9, 9)),
    "identity": np.eye(9),
    "ones": np.ones((70, 70)),
    "hilbert": scipy.linalg.hilbert(60),
    "hadamard": scipy.linalg.hadamard(64).astype(float),
    "exchange": np.eye(33)[::-1],
    "glued": glued_wilkinson(5, 1e-8),
    "barely glued": glued_wilkinson(5, 1e-14),
    "weakly coupled": tridiagonal(np.ones(96), 3 * EPS),
    "graded down": tridiagonal(1e-3**INDEX, 1e-3 ** (INDEX[1:] - 0.5)),
    "graded up": tridiagonal(1e-3**INDEX, 1e-3 ** (INDEX[1:] - 0.5))[::-1, ::-1],
    "subnormal block": scipy.linalg.block_diag(1, 1e-310 * glued_wilkinson(1, 0)),
    "imaginary": tridiagonal(np.zeros(45), 1j),
    "ulps apart": planted(1 + EPS * INDEX, False),
    "close triples": planted(INDEX // 3 + 1e-12 * INDEX, True),
    "geometric": planted((-0.6) ** INDEX, True),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_matrices(eig, name):
    a = HARD[name]
    beyond_reach = name in ("graded down", "graded up", "subnormal block")  # values below 1e-200
    with pytest.warns(AccuracyWarning) if beyond_reach else contextlib.nullcontext():
        result = eig(a, method="homotopy")
    plain = eig(a, certify=False, method="homotopy")
    assert_orthonormal(a, *result)
    assert_orthonormal(a, *plain)
    norm, proof = np.linalg.norm(a), result.certificate
    assert (proof.eigenvalue_radius <= 1e-14 * norm).all()
    assert (abs(result.eigenvalues - scipy.linalg.eigvalsh(a)) <= 1e-14 * norm).all()
    assert (abs(eig(a, right=False) - plain.eigenvalues) <= 4 * EPS * norm).all()


@both_fields
@pytest.mark.parametrize(("n", "workers"), [(1, 1), (2, 1), (17, 1), (49, 1), (130, 2), (420, 3)])
def test_gaussian_matrices_are_certified_to_the_last_bit(eig, n, workers, is_complex):
    a = symmetrised(gaussian(np.random.default_rng(n), n, is_complex))
    result = eig(a, workers=workers)
    assert_orthonormal(a, *result)
    proof = result.certificate
    assert proof.approximate_eigenpair.all()
    assert proof.eigenvalue_radius.max() <= EPS * abs(result.eigenvalues).max()
    assert proof.eigenvector_radius.max() <= (1e-13 if n <= 20 else 1e-8)
    assert eig(a, rtol=1e-13).certificate.eigenvector_radius.max() <= 1e-13
    assert not result.info.rescued
    assert result.info.steps <= 4 * n * n.bit_length()


@settings(max_examples=150)
@given(
    seed=st.integers(0, 2**32),
    n=st.integers(1, 7),
    is_complex=st.booleans(),
    single=st.booleans(),
    position=st.sampled_from([0, 0.01, 0.03, 0.3, 0.5, 0.5, 1]),
)
def test_certificates_are_true_at_every_scale(eig, seed, n, is_complex, single, position):
    a = rescaled(hermitian(np.random.default_rng(seed), n, is_complex), single, position)
    result = eig(a, method="homotopy")
    assert_orthonormal(a, *result)
    assert_true(result.certificate, a)


@both_fields
def test_multiple_values_get_tight_clusters_and_bases(eig, is_complex):
    values = np.repeat([-3, 0, 0.5, 1, 1 + 2**-30, 2], [20, 8, 1, 16, 3, 16])
    h = scipy.linalg.hadamard(64) * (np.tile([1, 1j, -1, -1j], 16)[:, None] if is_complex else 1)
    a = h * values @ h.conj().T / 64  # exact
    w, v = result = eig(a)
    assert_orthonormal(a, w, v)
    proof = result.certificate
    assert (abs(w - values) <= proof.eigenvalue_radius).all()
    assert proof.eigenvalue_radius.max() <= 1e-14 * np.linalg.norm(a)
    assert np.bincount(proof.cluster).tolist() == [20, 8, 1, 16, 3, 16]
    assert (proof.certified == (values == 0.5)).all()
    coordinates = h.conj().T.astype(np.clongdouble) @ v / 8
    outside = np.linalg.norm(coordinates * (values[:, None] != values), axis=0)
    assert (outside <= proof.basis_radius).all()
    assert (proof.basis_radius <= np.where(abs(values - 1) < 0.1, 1e-4, 1e-13)).all()


def test_condition_is_the_norm_over_the_gap(eig):
    a = tridiagonal(np.zeros(50), 1.0)
    gaps = np.r_[np.inf, np.diff(-2 * np.cos(np.arange(1, 51) * np.pi / 51)), np.inf]
    ratio = eig(a).certificate.condition * np.minimum(gaps[:-1], gaps[1:]) / np.linalg.norm(a)
    assert ((ratio >= 1) & (ratio <= 1.0001)).all()


def test_wilkinsons_pairs_are_told_apart(eig):
    a = glued_wilkinson(1, 0)
    result = eig(a)
    assert result.certificate.certified.all()
    assert_true(result.certificate, a, vectors=False)


def test_a_diagonal_matrix_keeps_its_entries(eig):
    entries = np.array([3, -1e-200, 0.1, 1e-30, 0, 0.1, -7e20])
    w, v = eig(np.diag(entries))
    assert (w == np.sort(entries)).all()
    assert (np.diag(entries) @ v == v * w).all()


def test_values_beyond_the_range_are_infinite_and_unproved(eig):
    result = eig(np.full((3, 3), 1.5e308))
    assert result.eigenvalues[2] == np.inf
    assert result.certificate.eigenvalue_radius[2] == np.inf
    assert not result.certificate.certified.any()


@both_fields
def test_left_vectors_are_the_right_ones(eig, is_complex):
    a = planted(np.arange(12) // 3, is_complex)
    w, u, v = eig(a, left=True)
    assert_orthonormal(a, w, u)
    assert np.array_equal(u, v)
    assert not np.shares_memory(u, v)


@pytest.mark.parametrize("asymmetry", [0, 1])
def test_integers_that_no_double_holds(eig, asymmetry):
    a = 2**60 * np.array([[2, 1, 1], [1, 2, 1], [1, 1, 2]]) + np.diag([1, 2, 3])
    a[0, 1] += asymmetry  # which rounding hides
    result = eig(a)
    (assert_stable if asymmetry else assert_orthonormal)(a.astype(float), *result)
    assert_true(result.certificate, a)
    assert result.certificate.eigenvalue_radius.max() <= 1e-14 * 2**62


def test_each_matrix_of_a_stack_takes_its_own_path(eig):
    general = gaussian(np.random.default_rng(0), 4)
    stack = np.stack([general, symmetrised(general), np.ones((4, 4))] * 7)
    w, v = eig(stack)
    for k in range(0, len(stack), 3):
        assert_stable(general, w[k], v[k])
        assert_orthonormal(stack[k + 1], w[k + 1], v[k + 1])
        assert_orthonormal(stack[k + 2], w[k + 2], v[k + 2])


def test_complex_symmetric_is_not_hermitian(eig):
    assert np.allclose(np.sort(eig([[0, 1j], [1j, 0]], right=False).imag), [-1, 1])


@both_fields
def test_certify_takes_the_pairs_of_eigh_in_any_order(is_complex):
    values = np.array([-1, 0, 0, 0, 1e-9, 2])
    a = planted(values, is_complex)
    w, v = scipy.linalg.eigh(a)
    order = [3, 5, 0, 2, 4, 1]
    proof = certify(a, w[order], v[:, order])
    assert_true(proof, a)
    assert proof.certified[[1, 2, 4]].all()
    assert (proof.eigenvalue_radius <= abs(w - values)[order] + 5e-15).all()
