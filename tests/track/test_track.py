"""`track` on families whose branches are known in closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import expm

from checks import assert_true
from families import graded
from homotopy_eig import Certificate, track

pytestmark = pytest.mark.usefixtures("steps")

FOUR = np.linspace(-1, 1, 4)


def stack(function, t):
    return np.array([function(x) for x in t])


def turned(function, n=4):
    """The same eigenvalues in a basis that rotates with t."""
    k = np.random.default_rng(0).standard_normal((n, n))
    return lambda t: expm(t * (k - k.T)) @ function(t) @ expm(t * (k.T - k))


def skewed(function, n=4):
    s = np.random.default_rng(1).standard_normal((n, n))
    return lambda t: s @ function(t) @ np.linalg.inv(s)


def sample_certificate(result, k):
    return Certificate(*(getattr(result.certificate, name)[k] for name in Certificate.__slots__))


def assert_event(event, kind, branches, t):
    assert (event.kind, event.branches) == (kind, branches)
    assert event.interval[0] <= t <= event.interval[1]
    assert event.interval[1] - event.interval[0] < 0.04
    assert abs(event.t - t) < 1e-6


def overlaps(result):
    v = result.eigenvectors
    return np.einsum("kij,kij->kj", v[:-1].conj(), v[1:])


@pytest.mark.parametrize("as_function", [False, True])
@pytest.mark.parametrize("g", [1e-3, 1e-8, 1e-8j, 1e-12])
def test_an_avoided_crossing_is_certified(g, as_function):
    def path(t):
        return [[t, g], [np.conj(g), -t]]

    result = track(path if as_function else stack(path, FOUR), FOUR)
    assert_array_equal(result.t, FOUR)
    assert_allclose(result.eigenvalues, np.outer(np.hypot(FOUR, abs(g)), [-1, 1]), rtol=1e-14)
    assert result.certified.shape == (3, 2)
    assert result.certified.all()
    assert result.events == ()
    assert result.permutation is None


@pytest.mark.parametrize("t", [FOUR, np.linspace(-1, 1, 5), [-1, 0.77], np.linspace(-1, 1, 99)])
@pytest.mark.parametrize(("corner", "kind"), [(0, "crossing"), (1, "exceptional point")])
def test_a_crossing_goes_straight_through(t, corner, kind):
    result = track(stack(lambda t: [[t, corner, 0], [0, -t, 0], [0, 0, 5]], t), t)
    t = np.asarray(t)
    assert_allclose(result.eigenvalues, np.c_[t, -t, 5 + 0 * t], atol=1e-15)
    (event,) = result.events
    assert_event(event, kind, (0, 1), 0)
    clear = (t[:-1] > 1e-9) | (t[1:] < -1e-9)
    assert_array_equal(result.certified, np.c_[clear, clear, np.ones_like(clear)])


@pytest.mark.parametrize("disguise", [turned, skewed])
@pytest.mark.parametrize("corner", [0, 1])
def test_a_hidden_crossing_of_a_function_is_found(disguise, corner):
    path = disguise(lambda t: np.diag([t, 0.1 - t, 3, 4]) + np.diag([corner, 0, 0], 1))
    result = track(path, FOUR)
    assert_allclose(result.eigenvalues[:, 0], result.t, atol=1e-6)
    (event,) = result.events
    assert_event(event, "exceptional point" if corner else "crossing", (0, 1), 0.05)
    assert result.certified[:, 2:].all()


def test_branches_that_touch_keep_their_vectors():
    result = track(lambda t: np.diag([-t * t, t * t]), FOUR)
    assert_allclose(result.eigenvalues[:, 1], result.t**2)
    assert [event.kind for event in result.events] == ["crossing"]


@pytest.mark.parametrize("t", [FOUR, np.linspace(-1, 1, 5), np.linspace(1, -1, 4)])
@pytest.mark.parametrize("factor", [1, 1j])
def test_an_exceptional_point_spoils_its_two_branches_alone(t, factor):
    result = track(stack(lambda t: [[0, 1, 1], [factor * t, 0, 1], [0, 0, 3]], t), t)
    assert_allclose(result.eigenvalues[:, :2] ** 2, np.c_[t, t] * factor, atol=1e-15)
    (event,) = result.events
    assert (event.kind, event.branches) == ("exceptional point", (0, 1))
    assert min(event.interval) < 0 < max(event.interval)
    assert abs(event.t) < 1e-9
    clear = t[:-1] * t[1:] > 0
    assert_array_equal(result.certified, np.c_[clear, clear, np.ones_like(clear)])


@pytest.mark.parametrize("samples", [2, 4, 30])
@pytest.mark.parametrize(("centre", "expected"), [(0, [1, 0]), (1 - 1e-4, [1, 0]), (1.01, [0, 1])])
def test_a_loop_swaps_the_branches_if_it_encloses_the_exceptional_point(samples, centre, expected):
    t = np.linspace(0, 2 * np.pi, samples)
    result = track(lambda t: [[0, 1], [centre + np.exp(1j * t), 0]], t)
    assert np.isin(t, result.t).all()
    assert (np.diff(result.t) > 0).all()
    assert result.certified.all()
    assert_array_equal(result.permutation, expected)


def test_a_triangle_about_a_cube_root():
    corners = [[[0, 1, 0], [0, 0, 1], [z, 0, 0]] for z in (1, -1 + 1j, -1 - 1j, 1)]
    result = track(corners)
    w = result.eigenvalues
    assert result.certified.all()
    assert_allclose(w[-1], w[0] * np.exp(2j * np.pi / 3))
    assert_allclose(w[-1], w[0, result.permutation])


def test_a_real_vector_changes_sign_about_a_cone():
    result = track([[[x, y], [y, -x]] for x, y in [(1, 0), (-1, 1e-6), (-1, -1e-6), (1, 0)]])
    assert_array_equal(result.permutation, [0, 1])
    assert not result.eigenvectors.imag.any()
    assert_allclose(result.eigenvectors[-1], -result.eigenvectors[0], atol=1e-15)


def test_phases_are_continuous_and_the_certificate_is_about_them():
    parts = np.random.default_rng(2).standard_normal((2, 4, 4, 2)) @ [1, 1j]
    matrices = stack(lambda t: parts[0] + t * parts[1], np.linspace(0, 1, 40))
    result = track(matrices)
    assert (overlaps(result).real > 0.95).all()
    assert_array_equal(result.certificate.basis, result.eigenvectors)
    assert result.certificate.approximate_eigenpair.all()
    assert (result.certificate.eigenvector_radius < 1e-13).all()
    for k in 0, 17, 39:
        assert_true(sample_certificate(result, k), matrices[k])


@pytest.mark.parametrize("disguise", [turned, skewed])
@pytest.mark.parametrize("corner", [0, 1])
def test_a_lasting_degeneracy_is_one_cluster(disguise, corner):
    t = np.linspace(-1, 1, 21)
    matrices = stack(disguise(lambda t: np.diag([t, t, 3, 4]) + np.diag([corner, 0, 0], 1)), t)
    result = track(matrices, t)
    assert [(e.kind, e.branches, e.interval) for e in result.events] == [
        ("cluster", (0, 1), (-1, 1))
    ]
    assert (result.certified == [False, False, True, True]).all()
    assert (overlaps(result).real > 0.9).all()
    v, w = result.eigenvectors, result.eigenvalues
    assert abs(matrices @ v - v * w[:, None]).max() < 1e-12
    for k in 0, 9:
        assert_true(sample_certificate(result, k), matrices[k])


def test_two_clusters_cross():
    result = track(turned(lambda t: np.diag([t, t, -t, -t])), FOUR)
    assert_allclose(result.eigenvalues, np.outer(result.t, [1, 1, -1, -1]), atol=1e-14)
    found = [(event.kind, event.branches) for event in result.events]
    assert found == [("cluster", (0, 1)), ("cluster", (2, 3)), ("crossing", (0, 1, 2, 3))]


def test_branches_that_start_together_start_with_their_own_vectors():
    t = np.linspace(0, 1, 5)
    result = track(stack(lambda t: [[1, 1j * t], [-1j * t, 1]], t), t)
    assert_allclose(overlaps(result), 1)
    assert_event(*result.events, "crossing", (0, 1), 0)


def test_a_pair_too_close_to_afford_does_not_stall_the_rest():
    result = track(turned(lambda t: np.diag([t, t + 1e-11, 3, 4])), FOUR)
    assert len(result.t) < 400
    assert result.certified[:, 2:].all()
    assert [(event.kind, event.branches) for event in result.events] == [("cluster", (0, 1))]


@pytest.mark.parametrize("start", [0.004, 0.005, 0.006])
def test_edge_states_that_part_slowly_are_one_event(start):
    def chain(v):
        hops = np.diag(np.resize([v, 1.0], 19), 1)
        return hops + hops.T

    result = track(chain, np.linspace(start, 1, 11))
    assert [(event.kind, event.branches) for event in result.events] == [("cluster", (9, 10))]
    assert result.certified[1:].all()


def test_vectors_too_nearly_parallel_for_the_proof_make_a_cluster():
    matrices = [np.diag([*(1e-6 * t * np.arange(5)), 9]) + np.eye(6, k=1) for t in (1, 2)]
    result = track(matrices)
    assert [(event.kind, event.branches) for event in result.events] == [
        ("cluster", (0, 1, 2, 3, 4))
    ]
    assert result.certified[0, 5]


def test_lopsided_cuts_do_not_use_up_the_budget():
    rng = np.random.default_rng(286)
    n, is_complex = int(rng.integers(2, 7)), bool(rng.integers(2))
    result = track([graded(rng, n, is_complex) for _ in range(2)])
    assert "unresolved" not in [event.kind for event in result.events]


def test_a_function_whose_samples_hide_it():
    result = track(lambda t: np.diag([2 * np.sin(t), 1]), [0, np.pi])
    assert_allclose([event.t for event in result.events], [np.pi / 6, 5 * np.pi / 6])
    assert_allclose(result.eigenvalues[:, 0], 2 * np.sin(result.t))


def test_a_jump_and_noise_come_to_an_end(monkeypatch):
    result = track(lambda t: np.diag([t > 0.3, 5.0]), [0, 1])
    assert len(result.t) < 40
    assert result.certified.all()
    monkeypatch.setattr("homotopy_eig._track.walk._RESERVE", 0)
    monkeypatch.setattr("homotopy_eig._track.walk._FAILURES", 20)
    rng = np.random.default_rng(0)
    result = track(lambda t: rng.standard_normal((5, 5)), [0, 1])
    assert len(result.t) <= 22
    assert not result.certified.all()
    assert "unresolved" in [event.kind for event in result.events]


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_scale_does_not_matter(scale):
    result = track(scale * stack(lambda t: [[t, 1e-3], [1e-3, -t]], FOUR))
    assert result.certified.all()
    assert (result.eigenvalues[:, 0].real < 0).all()
