"""Invariant subspaces against those of exact arithmetic."""

from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

from families import jordan
from homotopy_eig import AccuracyWarning, Disc, HalfPlane, invariant_subspace
from homotopy_eig._backends.python.subspace.separation import graph_radius
from homotopy_eig._backends.python.subspace.span import orthonormal_span
from homotopy_eig._questions import enclose_subspace
from truth import Truth, precision


def assert_subspace(a, region, b=None, within=1e-9):
    basis, block, radius = found = invariant_subspace(a, region, b)
    assert np.allclose(basis.conj().T @ basis, np.eye(len(block)), rtol=0, atol=1e-14)
    assert abs(a @ basis - (basis if b is None else b @ basis) @ block).max(initial=0) < within
    with precision(a, b):
        truth = Truth(a, b)
        w = np.array([np.nan if z is None else complex(z) for z in truth.values])
        inside = np.flatnonzero(region._depth(w)[0] > 0).tolist()
        assert len(inside) == len(block)
        if 0 < len(inside) < len(a):
            assert max(map(float, truth.distances(inside, basis))) <= radius
    assert radius < within
    return found


def rotated(rng, *blocks):
    t = scipy.linalg.block_diag(*blocks)
    q = np.linalg.qr(rng.standard_normal(t.shape)).Q
    return q @ (t + np.triu(rng.random(t.shape), 1)) @ q.T


@settings(max_examples=30)
@given(
    st.sampled_from([HalfPlane(), HalfPlane(0.25j, -3 + 1j), Disc(-1, 1), Disc(-1 + 0.5j, 1)]),
    st.integers(1, 5),
    st.sampled_from([1, 1 + 0.25j]),
    st.integers(0, 2**32),
    st.booleans(),
)
def test_jordan_blocks_that_rounding_has_split(region, order, value, seed, is_pencil):
    rng = np.random.default_rng(seed)
    a = rotated(rng, jordan(order, 0) - value * np.eye(order), jordan(2, 1))
    b = np.eye(len(a)) + rng.random(a.shape) / 4 if is_pencil else None
    basis, block, _ = assert_subspace(a if b is None else b @ a, region, b)
    is_real = value == 1 and region in (HalfPlane(), Disc(-1, 1))
    assert basis.dtype == block.dtype == (float if is_real else complex)


def test_an_exactly_infinite_value_is_in_no_half_plane():
    a = scipy.linalg.block_diag(rotated(np.random.default_rng(0), jordan(5, -1), 2), 1)
    assert assert_subspace(a, HalfPlane(), np.diag([1.0] * 6 + [0])).block.shape == (5, 5)


def test_graded_close_and_exact_input():
    rng = np.random.default_rng(1)
    grading = np.outer(4.0 ** np.arange(6), 4.0 ** -np.arange(6))
    assert_subspace(rotated(rng, jordan(4, -1), jordan(2, 1)) * grading, HalfPlane())
    q = np.linalg.qr(rng.standard_normal((3, 3))).Q
    assert_subspace(q @ np.diag([1e-13, -1e-13, 1]) @ q.T, HalfPlane())
    basis, _, radius = invariant_subspace([[-1, 0], [Fraction(1, 3), 1]], HalfPlane())
    assert abs(Fraction(basis[0, 0]) + 6 * Fraction(basis[1, 0])) / 37**0.5 <= radius < 1e-14


def test_without_proved_eigenvalues():
    """As for a large Toeplitz matrix, on which the solver's budget ends."""
    find_sides = enclose_subspace.find_sides

    def vaguely(*problem):
        sides = find_sides(*problem)
        sides.proof.eigenvalue_radius[:], sides.unplaced[:], sides.inside[:] = np.inf, 1, 0
        return sides

    with mock.patch.object(enclose_subspace, "find_sides", vaguely):
        assert_subspace(rotated(np.random.default_rng(0), jordan(4, -1), 1), Disc(-1, 1))


@pytest.mark.parametrize("angle", [1e-9, 1e-4])
def test_the_bounds_come_near_a_planted_angle(angle):
    q = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    m = np.diag([0.5, 2])  # the series that bounds the separation is sharp for these
    assert angle <= graph_radius(m, 0, q, 1) <= 2.1 * angle
    assert angle / 1.5 <= graph_radius(m, angle, np.eye(2), 1) <= 1.4 * angle
    assert graph_radius(m, 0, q[::-1], 1) == graph_radius(m / 2, 0, q, 1) == np.inf
    x = np.array([[1, 1], [0, 0.01], [0, angle]])  # near the plane of the first two axes
    true = np.sin(np.arctan(100 * angle))
    assert true <= orthonormal_span(x, np.array([0, angle]), 2).radius <= 1.01 * true


def test_none_or_all():
    for region, k in (HalfPlane(), 0), (Disc(1, 1), 3):
        basis, block, radius = invariant_subspace(jordan(3, 1), region)
        assert (basis.shape, block.shape, radius) == ((3, k), (k, k), 0)
    assert invariant_subspace(np.zeros((0, 0)), Disc()).basis.shape == (0, 0)


def test_a_poor_proof_warns():
    grcar = sum(np.eye(64, k=k) for k in range(4)) - np.eye(64, k=-1)
    with pytest.warns(AccuracyWarning, match="ill-conditioned"):
        assert invariant_subspace(grcar, HalfPlane(1)).radius > 1e-6


@pytest.mark.parametrize(
    ("a", "region", "b", "kind", "cause"),
    [
        ([[0, 1], [-2, 0]], HalfPlane(), None, np.linalg.LinAlgError, r"eigenvalue 0.1\.41421"),
        (np.diag([1, 0]), Disc(), np.diag([2, 0]), np.linalg.LinAlgError, "singular"),
        (np.eye(2), "left", None, TypeError, "Disc or a HalfPlane"),
        (np.eye(2), Disc(), np.eye(3), ValueError, "same shape"),
        (np.ones((2, 2, 2)), Disc(), None, ValueError, "not a stack"),
    ],
)
def test_errors_name_their_cause(a, region, b, kind, cause):
    with pytest.raises(kind, match=cause):
        invariant_subspace(a, region, b)


def test_values_beyond_the_doubles_ask_for_scaling():
    a = np.array([[0.5, 0.25], [0.1, 0.6]])
    with pytest.raises(np.linalg.LinAlgError, match="scale the problem"):
        invariant_subspace(a * 1e300, HalfPlane(0, 1), np.eye(2) * 1e-300)
