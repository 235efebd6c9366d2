"""Matrices whose pattern, symmetry or units a solver must not stumble over."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checks import assert_stable, assert_true
from families import gaussian
from homotopy_eig import HalfPlane

seeds = st.integers(0, 2**32)


def path(n, below=1.0, above=1.0):
    return below * np.eye(n, k=-1) + above * np.eye(n, k=1)


def kronecker_sum(a):
    return np.kron(a, np.eye(len(a))) + np.kron(np.eye(len(a)), a)


def ring(rng, count):
    shift = np.roll(np.eye(count), 1, axis=0)
    return np.kron(np.eye(count), gaussian(rng, 3)) + np.kron(shift + shift.T, gaussian(rng, 3))


def walk(_, side):
    steps = kronecker_sum(path(side))
    return steps / steps.sum(axis=1, keepdims=True)


@pytest.mark.parametrize("build", [lambda rng, n: kronecker_sum(gaussian(rng, n)), ring, walk])
@settings(max_examples=8)
@given(seed=seeds, size=st.integers(3, 8))
def test_multiple_eigenvalues_get_independent_vectors(eig, build, seed, size):
    a = build(np.random.default_rng(seed), size)
    for certify in (True, False):
        w, v = eig(a, rng=seed, certify=certify, method="homotopy")
        assert_stable(a, w, v)
        assert np.linalg.cond(v) < 1e6


@pytest.mark.parametrize("is_pencil", [False, True])
@settings(max_examples=15)
@given(seed=seeds, n=st.integers(2, 12), span=st.sampled_from([5, 40, 150]))
def test_units_of_measure_do_not_matter(eig, is_pencil, seed, n, span):
    rng = np.random.default_rng(seed)
    pencil = [gaussian(rng, n) for _ in range(1 + is_pencil)]
    rows, columns = 2.0 ** rng.integers(-span, span, (2, n))
    units = np.outer(rows, columns if is_pencil else 1 / rows)
    plain, scaled = eig(*pencil).certificate, eig(*(x * units for x in pencil)).certificate
    assert scaled.certified.all()
    distance = abs(scaled.eigenvalues[:, None] - plain.eigenvalues)
    assert (distance.min(axis=1) <= 1e-10 * abs(scaled.eigenvalues)).all()
    assert (distance <= scaled.eigenvalue_radius[:, None] + plain.eigenvalue_radius).any(0).all()


@pytest.mark.parametrize("certify", [True, False])
@pytest.mark.parametrize("n", [30, 120])
def test_a_chain_with_a_drift_has_a_real_spectrum(eig, n, certify):
    result = eig(path(n, 4, 0.25), certify=certify, method="homotopy")
    expected = 2 * np.cos(np.pi * np.arange(n, 0, -1) / (n + 1))
    assert np.sort(result.eigenvalues) == pytest.approx(expected, abs=1e-13)
    assert not certify or result.certificate.eigenvalue_radius.max() < 1e-13


@pytest.mark.parametrize("reducible", [False, True])
def test_a_chain_with_uneven_pairs_keeps_its_digits(eig, reducible):
    n = 120
    a, expected = path(n, 4, 0.25), 2 * np.cos(np.pi * np.arange(n, 0, -1) / (n + 1))
    a[0] += a[2]  # an exact similarity
    a[:, 2] -= a[:, 0]
    if reducible:
        a, expected = np.block([[a, np.ones((n, 1))], [np.zeros(n), 5]]), [*expected, 5]
    result = eig(a, method="homotopy")
    assert np.sort(result.eigenvalues) == pytest.approx(expected, abs=1e-13)
    assert result.certificate.eigenvalue_radius.max() < 1e-13


@pytest.mark.parametrize("certify", [True, False])
def test_a_large_symmetric_direct_sum_has_the_digits_of_each_part(eig, certify):
    n, scales = 68, 2.0 ** (-20 * np.arange(6))
    order = np.random.default_rng(0).permutation(6 * n)
    a = np.kron(np.diag(scales), 3 * np.eye(n) + path(n))[np.ix_(order, order)]
    expected = np.outer(scales, 3 + 2 * np.cos(np.pi * np.arange(1, n + 1) / (n + 1)))
    w, v = result = eig(a, certify=certify, method="homotopy")
    assert w == pytest.approx(np.sort(expected, axis=None), rel=1e-13, abs=0)
    assert_stable(a, w, v)
    assert abs(v.conj().T @ v - np.eye(len(a))).max() < 1e-13
    assert not certify or result.certificate.certified.all()


@pytest.mark.parametrize("certify", [True, False])
def test_a_penalty_entry_leaves_the_small_values_their_digits(eig, certify):
    a = 2 * np.eye(4) - path(4)
    a[0, 0] = 1e20
    for w in eig(a, certify=certify).eigenvalues, eig(a, right=False):
        assert np.sort(w) == pytest.approx([2 - 2**0.5, 2, 2 + 2**0.5, 1e20], rel=1e-13, abs=0)


@pytest.mark.parametrize("n", [18, 150])
def test_a_decay_chain_has_exact_values_and_is_proved_stable(eig, n):
    rates = 1 + np.arange(n) / 64
    order = np.random.default_rng(n).permutation(n)
    a = (np.diag(rates[:-1], -1) - np.diag(rates))[np.ix_(order, order)]
    result = eig(a, method="homotopy")
    assert np.array_equal(np.sort(-result.eigenvalues), rates)
    assert not result.certificate.eigenvalue_radius.any()
    assert result.certificate.count(HalfPlane()) == (n, n)
    assert_stable(a, *result)


def test_the_stationary_vector_of_a_slow_chain_is_proved(eig):
    """A chain of births and deaths, whose probabilities fall by a factor of 8 at each state."""
    n = 12
    p = path(n, 0.5, 0.0625)
    p += np.diag(1 - p.sum(axis=1))
    result = eig(p, left=True)
    k = abs(result.eigenvalues - 1).argmin()
    expected = 0.125 ** np.arange(n)
    assert result.left_eigenvectors[:, k] == pytest.approx(
        expected / np.linalg.norm(expected), rel=1e-12, abs=0
    )
    assert result.certificate.left_eigenvector_radius[k] < 1e-14
    assert_true(result.certificate, p, left=result.left_eigenvectors)
