"""Margins against closed forms, singular values and the corners of the box."""

import itertools
from fractions import Fraction
from unittest import mock

import flint
import mpmath
import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

from families import jordan
from homotopy_eig import AccuracyWarning, Disc, HalfPlane, margin
from homotopy_eig._backends.python.linalg.spectral_norm import spectral_norm_above
from homotopy_eig._backends.python.subspace.stein import avoids_circle
from homotopy_eig._questions import level_sets

AIRCRAFT = np.array(
    [[-0.003, 0.039, 0, -0.322], [-0.065, -0.319, 7.74, 0], [0.02, -0.101, -0.429, 0], [0, 0, 1, 0]]
)
REGIONS = [HalfPlane(), HalfPlane(1 - 2j, 3 + 1j), Disc(), Disc(0.5 + 1j, 2)]


def depth(region, z):
    if isinstance(region, Disc):
        return region.radius - abs(z - region.centre)
    return ((z - region.point) * np.conj(region.direction)).real / abs(region.direction)


def least_singular(a, z):
    shifted = a - np.atleast_1d(z)[:, None, None] * np.eye(len(a))
    return np.linalg.svd(shifted, compute_uv=False)[:, -1].min()


@pytest.mark.parametrize(
    ("a", "region", "true"),
    [
        ([[-1, 100], [0, -1]], HalfPlane(), 1 / (2501**0.5 + 50)),
        (np.array([[-1, 100], [0, -1]]) * 2.0**900, HalfPlane(), 2.0**900 / (2501**0.5 + 50)),
        ([[-3e-10, 1], [-1, -3e-10]], HalfPlane(), 3e-10),
        ([[Fraction(-1, 3)]], HalfPlane(), 1 / 3),
        (np.float32([[0, 0.5], [0.5, 0]]), Disc(), 0.5),
        (np.zeros((3, 3)), Disc(), 1),
        (AIRCRAFT * 1e-310, Disc(), 1),
        (np.diag([3j, 5]), Disc(1j, 0), 2),
        (np.diag([3 + 1j, -9]), HalfPlane(1e9 - 1e9j, 1 + 1j), 8**0.5),
        (jordan(6, 0), Disc(), 2 * np.sin(np.pi / 26)),
    ],
)
def test_closed_forms(a, region, true):
    least, most, _ = margin(a, region)
    assert least <= true <= most <= 1.001 * least


@settings(max_examples=25)
@given(st.sampled_from(REGIONS), st.integers(1, 6), st.integers(0, 2**32), st.booleans())
def test_the_least_singular_value_on_the_edge(region, n, seed, is_complex):
    rng = np.random.default_rng(seed)
    a = rng.standard_normal((n, n)) + 5 * np.triu(rng.standard_normal((n, n)), 1)
    a = a + 1j * rng.standard_normal((n, n)) if is_complex else a
    least, most, point = margin(a, region)
    s = np.linspace(-np.pi, np.pi, 400)
    if isinstance(region, Disc):
        edge = region.centre + region.radius * np.exp(1j * s)
    else:
        edge = region.point + 1j * region.direction * np.sinh(s)
    assert abs(depth(region, point)) < 1e-13
    assert least <= least_singular(a, edge)
    assert least <= least_singular(a, point) <= most <= 1.001 * least


def test_an_eigenvalue_on_the_edge():
    for radius in None, 1:
        least, most, point = margin([[0.0, 1], [-4, 0]], radius=radius)
        assert (least, abs(point)) == (0, pytest.approx(2))
        assert most < 1e-12
    assert margin([[0, 1], [0, -1]], radius=[[0, 1], [0, 1]]) == (0, 0, 0)


@pytest.mark.parametrize("region", [Disc(0, 1), HalfPlane(1)])
def test_without_proved_eigenvalues(region):
    """As for a large Toeplitz matrix, on whose level problem the solver's budget ends."""
    find_sides = level_sets.find_sides

    def vaguely(a, b, region):
        sides = find_sides(a, b, region)
        if b is not None or isinstance(region, HalfPlane):
            sides.proof.eigenvalue_radius[:], sides.unplaced[:], sides.inside[:] = np.inf, 1, 0
        return sides

    true, patch = 2 * np.sin(np.pi / 26), mock.patch.object
    with patch(level_sets, "find_sides", vaguely):
        with mock.patch("homotopy_eig._questions.settle.CHEAP_ORDER", 0):
            least, most, _ = margin(jordan(6, 0), region)
        assert least <= true <= most <= 1.001 * least
        with patch(level_sets, "_settled", lambda *x: x[-1]), pytest.warns(AccuracyWarning):
            least, most, _ = margin(jordan(6, 0), region)
        assert true / 7 < least <= true <= most


def test_steins_test_sees_a_value_on_the_circle():
    b = np.eye(3) + np.eye(3, k=-1)
    for value, is_free in (1, False), (1j, False), (1 - 1e-3, True), (1 + 1e-3, True):
        assert avoids_circle(b @ (np.diag([0, value, 4]) + np.eye(3, k=1)), b) == is_free


def test_the_bound_on_a_norm():
    x = np.random.default_rng(0).standard_normal((30, 20))
    for a in x, np.linalg.qr(x).Q * 1j, x * 1e300, x * 1e-310, np.ones((4, 4)):
        assert np.linalg.norm(a, 2) <= spectral_norm_above(a) <= 1.02 * np.linalg.norm(a, 2)


@settings(max_examples=20)
@given(st.sampled_from(REGIONS), st.integers(2, 3), st.integers(0, 2**32))
def test_no_real_corner_crosses_below_the_least(region, n, seed):
    rng = np.random.default_rng(seed)
    a, radius = rng.standard_normal((n, n)), rng.random((n, n)) ** 3
    least, most, _ = margin(a, region, radius=radius)
    corners = np.reshape(list(itertools.product([-1, 1], repeat=n * n)), (-1, n, n)) * radius
    corners = np.concatenate([corners, corners * rng.random(corners.shape)])

    def crosses(t):
        counts = (depth(region, np.linalg.eigvals(a + t * corners)) > 0).sum(axis=1)
        return (counts != (depth(region, np.linalg.eigvals(a)) > 0).sum()).any()

    assert 0 < least <= most
    assert not crosses(least)
    assert most == np.inf or crosses(most)


@pytest.mark.parametrize(
    ("a", "region", "radius", "true", "apart"),
    [
        ([[-2]], HalfPlane(), 0.5, 4, 1.01),
        ([[2j]], HalfPlane(0, 1 + 1j), 0.5, 8**0.5, 1.03),
        (-np.eye(4), HalfPlane(), 0.1, 2.5, 1.01),
        (np.full((4, 4), 0.2), Disc(), np.full((4, 4), 0.002), 25, 1.03),
        (jordan(3, -1), HalfPlane(), 1e-200 * abs(jordan(3, -1)), 1e200, 1.2),
        # The trace reaches 0. Complex errors would need a tenth of it.
        ([[-0.01, 1], [-1, -0.01]], HalfPlane(), [[0.01, 0.05], [0.05, 0.01]], 1, 1.4),
    ],
)
def test_closed_forms_entry_by_entry(a, region, radius, true, apart):
    least, most, _ = margin(a, region, radius=radius)
    assert least <= true <= most <= apart * least


def test_real_errors_beside_a_defective_value_and_under_a_grading():
    a = scipy.linalg.block_diag(AIRCRAFT, jordan(3, -1))
    a *= np.outer(2.0 ** np.arange(0, 70, 10), 2.0 ** -np.arange(0, 70, 10))
    least, most, _ = margin(a, radius=0.01 * abs(a))
    assert 2 < least <= 3.606 <= most < 3.62
    assert margin(a + 0j, radius=0.01 * abs(a)).most < 0.3


def test_errors_that_move_no_eigenvalue():
    assert margin(AIRCRAFT, radius=0)[:2] == margin(np.zeros((0, 0)))[:2] == (np.inf, np.inf)
    least, most, point = margin(jordan(3, -1), radius=np.eye(3, k=1))
    assert least > 1e9
    assert most == np.inf
    assert np.isnan(point)


@pytest.mark.parametrize(
    ("change", "kind", "cause"),
    [
        ({"a": np.ones((2, 3))}, ValueError, "square"),
        ({"a": np.ones((2, 2, 2))}, ValueError, "not a stack"),
        ({"a": [[np.nan]]}, ValueError, "NaN"),
        ({"region": "left"}, TypeError, "Disc or a HalfPlane"),
        ({"radius": -1}, ValueError, "not negative"),
        ({"radius": np.ones(3)}, ValueError, "broadcast"),
    ],
)
def test_bad_input(change, kind, cause):
    with pytest.raises(kind, match=cause):
        margin(**{"a": AIRCRAFT, **change})


@pytest.mark.parametrize(
    ("a", "radius"),
    [([[-1e17 + 0j]], 1e17), (flint.acb_mat([[-1]]), 1), ([[mpmath.mpc(-1, 0)]], 1)],
)
def test_a_complex_type_allows_complex_errors(a, radius):
    least, most, _ = margin(a, HalfPlane(0, 1 + 1j), radius=radius)
    assert 0.7 < least <= 0.5**0.5 <= most < 0.71


@pytest.mark.parametrize(("scale", "size"), [(1e-300, 1e10), (1e-310, 1), (1, 1e308)])
def test_a_matrix_may_be_subnormal_beside_its_disc(scale, size):
    least, most, _ = margin(scale * np.array([[0.5, 0.25], [0.1, 0.6]]), Disc(0, size), radius=1)
    assert 0.49 * size < least <= size / 2 <= most


def test_a_tolerance_may_be_an_exact_number():
    least, most, _ = margin([[-1]], radius=Fraction(1, 100))
    assert 99 < least <= 100 <= most < 101
    with pytest.raises(ValueError, match="not negative"):
        margin([[-1]], radius=Fraction(-1, 100))
