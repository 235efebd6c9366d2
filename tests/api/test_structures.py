"""homotopy_eigh on what its users bring: rigid modes, lumped masses, low ranks."""

import contextlib
import functools
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

import soundness
import ways
from checks import assert_true, assert_true_of_planted
from families import gaussian, unitary
from homotopy_eig import AccuracyWarning, Disc, HalfPlane, certify, homotopy_eigh
from homotopy_eig import scipy as like_scipy
from homotopy_eig._backends.python.publish.indices import prove_indices
from homotopy_eig._backends.python.result import unproved_result
from planted import plant_definite

EPS = np.finfo(float).eps
pytestmark = pytest.mark.core


@pytest.fixture(scope="module")
def eigh(backend):
    return functools.partial(homotopy_eigh, backend=backend)


def free_beam(elements):
    """Of length, stiffness and mass 1. It has two rigid modes."""
    h, (k, m) = 1 / elements, np.zeros((2, 2 * elements + 2, 2 * elements + 2))
    lever = np.outer([1, h, 1, h], [1, h, 1, h])
    bend = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    mass = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
    for at in (slice(2 * i, 2 * i + 4) for i in range(elements)):
        k[at, at] += lever * bend / h**3
        m[at, at] += lever * mass * h / 420
    return k, m


@pytest.mark.parametrize("ends", [None, (0, 4)])
def test_a_free_beam_needs_no_round(eigh, ends):
    k, m = free_beam(64)
    w, v = result = eigh(k, m, subset_by_index=ends)
    proof = result.certificate
    assert (abs(w[:2]) <= proof.eigenvalue_radius[:2]).all()
    assert proof.eigenvalue_radius[:5].max() < 1e-6
    assert w[2:5] ** 0.25 == pytest.approx([4.7300407, 7.8532046, 10.9956078], rel=1e-6)
    assert abs(v.T @ m @ v - np.eye(len(w))).max() < 200 * EPS
    assert (proof.basis_radius < 1e-5 * np.linalg.norm(v, axis=0)).all()
    assert (result.info.rounds, proof.indices.tolist()) == (1, list(range(len(w))))
    assert proof.count(HalfPlane(1000)) == (3, 3)


@settings(max_examples=40)
@given(
    st.integers(0, 2**32), st.integers(2, 12), st.integers(0, 14), st.sampled_from([None, 1e-14])
)
def test_a_low_rank_beside_light_masses_keeps_orthonormal_vectors(eigh, seed, n, digits, rtol):
    rng = np.random.default_rng(seed)
    root = rng.integers(-3, 4, (n, rng.integers(1, n)))
    a, masses = root @ root.T, 10 ** -rng.uniform(0, digits, n)
    w, v = eigh(a, np.diag(masses), rtol=rtol)
    assert abs(v.T * masses @ v - np.eye(n)).max() < 100 * EPS
    size = (np.linalg.norm(a) + abs(w)) * np.linalg.norm(v, axis=0)
    assert (np.linalg.norm(a @ v - masses[:, None] * v * w, axis=0) <= 100 * EPS * size).all()


@pytest.mark.parametrize("way", [ways.massless, ways.product])
def test_congruent_problems_are_proved_truly(backend, way):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        soundness.take(way, rng, gaussian(rng, 1 + seed % 5, seed % 3 == 0), backend)


@pytest.mark.parametrize("dtype", [float, np.float32, complex])
def test_massless_freedoms_come_last(eigh, dtype):
    k = (2 * np.eye(4) - np.eye(4, k=1) - np.eye(4, k=-1)).astype(dtype)
    m = np.diag([1, 0, 0, 1]).astype(dtype)
    w, v = result = eigh(k, m)
    proof = result.certificate
    assert w == pytest.approx([1, 5 / 3, np.inf, np.inf])
    assert np.allclose(v[:, :2].conj().T @ m @ v[:, :2], np.eye(2), atol=1e-6)
    assert not (m @ v[:, 2:]).any()
    assert proof.certified.tolist() == [True, True, False, False]
    assert_true(proof, k, m)
    assert eigh(k, m, eigvals_only=True) == pytest.approx(w)
    assert eigh(k, 0 * m).eigenvalues.tolist() == [np.inf] * 4
    assert eigh(k, m, subset_by_index=(1, 2)).eigenvalues == pytest.approx(w[1:3])
    assert eigh(k, m, subset_by_index=(0, 1)).certificate.count(HalfPlane(0, 1)).least == 2
    assert eigh([k, k], [m, np.eye(4)]).certificate.count(Disc(0, 9)).least.tolist() == [2, 4]
    for solve in like_scipy.eigh, like_scipy.eigvalsh:
        with pytest.raises(np.linalg.LinAlgError, match="order 2 of b is not positive definite"):
            solve(k, m)


def test_lagrange_multipliers_are_named(eigh):
    with pytest.raises(
        np.linalg.LinAlgError, match="singular on the freedoms whose rows of b are 0"
    ):
        eigh([[2, 0, 1], [0, 3, 1], [1, 1, 0]], np.diag([1, 1, 0]))


@pytest.mark.parametrize("dtype", [float, np.float32])
@pytest.mark.parametrize("seed", range(6))
def test_a_covariance_of_deficient_rank_is_named(eigh, seed, dtype):
    """Whether its factorisation breaks down is a matter of chance."""
    rng = np.random.default_rng(seed)
    a, b = (np.cov(rng.standard_normal((8, count))).astype(dtype) for count in (30, 8))
    with pytest.raises(
        (np.linalg.LinAlgError, AccuracyWarning), match=r"singular to rounding.*Add"
    ):
        eigh(a, b)  # warnings are errors here


@pytest.mark.parametrize("seed", range(8))
def test_windows_of_planted_problems(seed):
    rng = np.random.default_rng(seed)
    problem = plant_definite(rng, 56, seed % 4 == 0, seed % 2 == 0)
    first = [0, 20, 52][seed % 3]
    result = homotopy_eigh(problem.a, problem.b, subset_by_index=(first, first + 3))
    assert_true_of_planted(result.certificate, problem, first=first)
    assert result.certificate.eigenvalue_radius.max() < 1e-9


@pytest.mark.parametrize("dtype", [float, np.float32])
def test_a_window_follows_fewer_paths(dtype):
    n = 200
    a = (np.eye(n, k=1) + np.eye(n, k=-1)).astype(dtype)
    truth = -2 * np.cos(
        np.arange(1, n + 1, dtype=np.longdouble) * 4 * np.arctan(np.longdouble(1)) / (n + 1)
    )
    whole = homotopy_eigh(a)
    for low, high in (-np.inf, -1.99), (0.3, 0.5), (0.30001, 0.30002), (1.98, np.inf), (5, 6):
        w, _ = part = homotopy_eigh(a, subset_by_value=(low, high))
        places = np.flatnonzero((low < truth) & (truth <= high))
        assert part.certificate.indices.tolist() == places.tolist()
        assert (abs(w - truth[places]) <= part.certificate.eigenvalue_radius + 1e-18).all()
        assert part.certificate.certified.all()
        assert part.info.backend == "python" or part.info.steps < whole.info.steps


def test_a_wide_disc_leaves_the_order_open():
    """The eigenvalue of the wide disc may be on either side of the narrow one."""
    r = unproved_result(np.array([0, 1, 9], dtype=complex))
    r.eigenvalue_radius[:], r.certified[:], r.eigenvector_radius[:] = [3, 1e-9, 1e-9], [0, 1, 1], 0
    prove_indices(r)
    assert 2 <= r.eigenvalue_radius[1] < 2.001
    assert r.eigenvalue_radius[[0, 2]].tolist() == [3, 1e-9]
    assert r.certified.tolist() == [False, False, True]
    assert np.isinf(r.eigenvector_radius[1])


@pytest.mark.parametrize("kind", [2, 3])
def test_products_of_entries_that_are_no_doubles(eigh, kind):
    a, b = (
        np.array([[Fraction(1, i + j + k) for j in range(6)] for i in range(6)]) for k in (1, 3)
    )
    result = eigh(a, b, type=kind, rtol=1e-15, atol=0)
    assert (result.certificate.eigenvalue_radius <= 1e-15 * result.eigenvalues).all()
    assert_true(result.certificate, a @ b if kind == 2 else b @ a)


@pytest.mark.parametrize("dtype", [float, np.float32, complex])
def test_repeated_values_of_small_matrices(eigh, dtype):
    rng = np.random.default_rng(0)
    for values in [1, 1], [1, 1, 2], [3, -1, 3, 3], [2, 5, 2, 5, 2, 5, 7, 7]:
        n, q = len(values), unitary(rng, len(values), dtype is complex)
        turned = q * values @ q.conj().T
        stack = np.array(
            [np.diag(values), turned + turned.conj().T, np.ones((n, n)) + np.eye(n)], dtype
        )
        w, v = eigh(stack)
        assert w[0].tolist() == sorted(values)
        assert not eigh(stack[0]).certificate.eigenvalue_radius.any()
        assert np.isin(v[0], [0, 1]).all()
        assert abs(v.conj().swapaxes(1, 2) @ v - np.eye(n)).max() < 20 * np.finfo(dtype).eps
        for a in stack:
            proof = eigh(a).certificate
            assert_true(proof, a)
            assert proof.basis_radius.max() < 1e-5


@pytest.mark.parametrize("has_b", [False, True])
def test_certify_takes_a_few_pairs(has_b):
    problem = plant_definite(np.random.default_rng(1), 20, False, has_b)
    w, v = scipy.linalg.eigh(problem.a, problem.b)
    proof = certify(problem.a, w[5:9], v[:, 5:9], problem.b)
    assert_true_of_planted(proof, problem, first=5)
    assert proof.eigenvalue_radius.max() < 1e-9
    assert proof.count(HalfPlane(w[5:9].mean())).least == (w < w[5:9].mean()).sum()


def test_certify_shows_that_a_pair_is_missing_or_given_twice():
    a, v = np.diag([1.0, 2, 3, 4]), np.eye(4)
    assert certify(a, [3, 1], v[:, [2, 0]]).indices.tolist() == [2, 0]
    twice = certify(a, [1, 1], v[:, [0, 0]])
    assert twice.eigenvalue_radius.max() >= 1
    assert certify(a, [], v[:, :0]).count(HalfPlane(9)).most == 4
    with pytest.raises(ValueError, match="exactly Hermitian"):
        certify(a + np.eye(4, k=1), [1], v[:, :1])


def test_a_few_pairs_need_the_callers_own_numbers_to_be_hermitian():
    third, tiny = Fraction(10**300, 3), Fraction(1, 10**100)
    assert certify([[third, third], [third, third]], [0], [[1], [-1]]).indices.tolist() == [0]
    for a in [[1, arb(1, 0.5)], [1, 1]], [[third, third + tiny], [third, third]]:
        with pytest.raises(ValueError, match="exactly Hermitian"):
            certify(np.array(a, object), [2], [[1], [1]])


@pytest.mark.filterwarnings("ignore::scipy.linalg.LinAlgWarning")
def test_an_empty_list_does_not_take_b_for_definite():
    """det b < 0, and the eigenvalues are imaginary, though its factorisation may pass."""
    x, y = 1.786106414881354, 0.5503783629581965
    a, b = np.array([[0, x], [x, 2 * y]]), np.array([[x, y], [y, y * y / x]])
    with contextlib.suppress(np.linalg.LinAlgError):
        assert certify(a, [], np.zeros((2, 0)), b).count(HalfPlane(1j, 1j)) == (0, 2)
    assert certify(a, [], np.zeros((2, 0))).count(HalfPlane(1j, 1j)) == (0, 2)


@pytest.mark.parametrize("condition", [1e4, 1e8])
@pytest.mark.parametrize("rank", [3, 60])
def test_an_ill_conditioned_b_needs_no_round(eigh, condition, rank):
    rng = np.random.default_rng(0)
    q, root = unitary(rng, 60, False), rng.standard_normal((60, rank))
    a, b = root @ root.T, q * np.geomspace(1, condition, 60) @ q.T
    w, v = result = eigh(a, b := b + b.T)
    assert result.info.rounds == 1
    assert abs(v.T @ b @ v - np.eye(60)).max() < EPS * condition
    size = (np.linalg.norm(a) + abs(w) * np.linalg.norm(b)) * np.linalg.norm(v, axis=0)
    assert (np.linalg.norm(a @ v - b @ v * w, axis=0) < 60 * EPS * size).all()
