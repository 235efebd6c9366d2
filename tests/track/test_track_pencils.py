"""`track` for pencils."""

import flint
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from test_track import FOUR, assert_event, sample_certificate, stack

import families
from checks import assert_true
from homotopy_eig import track
from truth import exact_parts

pytestmark = pytest.mark.usefixtures("steps")

EYE = np.eye(2)
MASS = np.array([[2.0, 1], [1, 3]])


def avoided(t):
    return MASS @ [[t, 1e-6], [1e-6, -t]]


def mixed(a, seed=0):
    """An equivalent matrix, with no rounding if `a` has few digits."""
    rng, n = np.random.default_rng(seed), a.shape[-1]
    lower, upper = (np.tril(rng.integers(-1, 2, (n, n)), -1) + np.eye(n) for _ in range(2))
    return lower @ a @ upper.T


@pytest.mark.parametrize("path", [avoided, stack(avoided, FOUR)])
@pytest.mark.parametrize(
    "b", [MASS, MASS.tolist(), [MASS] * 4, np.array([MASS] * 4), lambda t: MASS]
)
def test_every_form_of_b(path, b):
    result = track(path, FOUR, b=b)
    assert_allclose(result.eigenvalues, np.outer(np.hypot(FOUR, 1e-6), [-1, 1]), rtol=1e-14)
    assert result.certified.all()
    assert_true(sample_certificate(result, 1), avoided(FOUR[1]), MASS)


def test_a_parameter_in_both_matrices():
    t = np.linspace(-1, 1, 8)
    result = track(
        lambda t: mixed(np.diag([t, -t, 9])), t, b=lambda t: mixed(np.diag([2 + t, 3, 1 + t / 2]))
    )
    assert_allclose(result.eigenvalues, np.c_[t / (2 + t), -t / 3, 9 / (1 + t / 2)], rtol=1e-13)
    assert_event(*result.events, "crossing", (0, 1), 0)
    assert result.certified.sum() == 7 * 3 - 2


def test_a_loop_of_b_swaps_the_branches():
    result = track(lambda t: EYE, [0, 2 * np.pi], b=lambda t: [[0, 1], [np.exp(1j * t), 0]])
    assert result.certified.all()
    assert_array_equal(result.permutation, [1, 0])
    assert_allclose(result.eigenvalues[:, 1], np.exp(-0.5j * result.t))
    assert track([MASS, MASS], b=[EYE, 2 * EYE]).permutation is None


def test_a_stack_beside_a_function_gets_no_samples():
    result = track([np.diag([1, 9])] * 4, FOUR, b=lambda t: (2 + np.sin(9 * t)) * EYE)
    assert_array_equal(result.t, FOUR)
    assert result.certified.all()


def test_the_units_of_the_rows_do_not_matter():
    units = np.array([[2.0**-70], [2.0**-55]])
    result = track(stack(avoided, FOUR) * units * 2.0**100, b=MASS * units)
    assert_allclose(result.eigenvalues[:, 1], 2.0**100 * np.hypot(FOUR, 1e-6))
    assert result.certified.all()


@pytest.mark.parametrize("corner", [0, 1])
def test_a_lasting_degeneracy(corner):
    t = np.arange(5) / 4
    a = mixed(stack(lambda t: np.diag([t, t, 3]) + np.diag([corner, 0], 1), t))
    result = track(a, t, b=mixed(np.eye(3)))
    assert (result.certified == [False, False, True]).all()
    assert [(e.kind, e.branches) for e in result.events] == [("cluster", (0, 1))]
    assert_true(sample_certificate(result, 2), a[2], mixed(np.eye(3)))


@pytest.mark.parametrize("infinite", [[[0]], [[0, 0], [0, 0]], [[0, 1], [0, 0]]])
def test_finite_branches_are_certified_beside_infinite_values(infinite):
    t, n = np.array([-1, -0.25, 0.5, 1]), 2 + len(infinite)
    a, b = np.array([np.eye(n)] * 4), np.eye(n)
    a[:, :2, :2], b[2:, 2:] = [[[x, 2**-10], [2**-10, -x]] for x in t], infinite
    result = track(mixed(a), t, b=mixed(b))
    assert_allclose(result.eigenvalues[:, :2], np.outer(np.hypot(t, 2**-10), [-1, 1]))
    assert np.isinf(result.eigenvalues[:, 2:]).all()
    assert (result.certified == (np.arange(n) < 2)).all()
    assert [(e.kind, e.branches) for e in result.events] == [("cluster", (2, 3))] * (n == 4)
    assert_true(sample_certificate(result, 2), mixed(a[2]), mixed(b))


def test_an_exceptional_point_beside_an_infinite_value():
    result = track(lambda t: [[0, 1, 0], [t, 0, 0], [0, 0, 1]], FOUR, b=np.diag([1, 1, 0]))
    assert_event(*result.events, "exceptional point", (0, 1), 0)
    assert_array_equal(result.certified[:, 0], [True, False, True])


@pytest.mark.parametrize("t", [FOUR, np.linspace(-1, 1, 5)])
def test_a_branch_passes_through_infinity(t):
    result = track(lambda t: np.diag([1, 0.25]), t, b=lambda t: np.diag([t, 1]))
    with np.errstate(divide="ignore"):
        assert_allclose(result.eigenvalues.real, np.c_[1 / t, 0.25 + 0 * t])
    assert_array_equal(result.certified, np.c_[t[1:] * t[:-1] != 0, [True] * (len(t) - 1)])
    assert result.events == ()


def test_a_singular_pencil_between_the_samples_is_not_certified():
    result = track([[[-1]], [[2]]], b=[[[-1]], [[2]]])
    assert not result.certified.any()
    assert [event.kind for event in result.events] == ["unresolved"]


def meetings(a, b):
    """The s in [0, 1] at which a segment of integer pencils has a multiple value, exactly."""
    n = a.shape[-1]
    (a0, a1), (b0, b1) = ([exact_parts(x)[0] for x in side] for side in (a, b))
    points, values = range(2 * n * (n - 1) + 1), []
    for s in points:
        x, y = a0 + (a1 - a0) * s, b0 + (b1 - b0) * s
        values.append([(y.solve(x).charpoly() * y.det()).discriminant()])
    powers = flint.fmpq_mat([[s**j for j in points] for s in points])
    roots = flint.fmpq_poly(powers.solve(flint.fmpq_mat(values)).entries()).complex_roots()
    return sorted(float(z.real) for z, _ in roots if z.imag == 0 and 0 <= float(z.real) <= 1)


@pytest.mark.parametrize("seed", [*range(9), 64, 116, 120])  # the last four have many meetings
def test_events_are_the_roots_of_the_discriminant(seed):
    a, b = np.random.default_rng(seed).integers(-99, 100, (2, 2, 4, 4))
    b += 300 * np.eye(4, dtype=int) * (seed % 4 > 0)  # without this, b is singular on the way
    roots, result = meetings(a, b), track(a, b=b)
    assert result.certified.all() == (not roots)
    assert len(result.events) == len(roots)
    for root, event in zip(roots, sorted(result.events, key=lambda event: event.t), strict=True):
        assert event.kind == "exceptional point"
        assert event.interval[0] <= root <= event.interval[1]


def test_branches_are_those_of_the_equivalent_matrix():
    rng = np.random.default_rng(5)
    *a, b = (families.gaussian(rng, 7, True) for _ in range(5))
    result, plain = track([b @ x for x in a], b=b), track(a)
    assert result.certified.all()
    assert_allclose(result.eigenvalues, plain.eigenvalues)


def test_single_precision_needs_both_sides():
    a = stack(avoided, FOUR).astype(np.float32)
    assert track(a, b=MASS).eigenvalues.dtype == np.complex128
    result = track(a, b=MASS.astype(np.float32))
    assert result.eigenvalues.dtype == np.complex64
    assert_true(sample_certificate(result, 0), a[0], MASS)


@pytest.mark.parametrize(
    ("b", "message"),
    [
        (np.eye(3), r"b has shape \(3, 3\), but the first sample has \(2, 2\)"),
        ([1, 2], r"b must be a square matrix, a function or a stack .* shape \(2,\)"),
        ([], r"shape \(0,\)"),
        ([[1, 2], [3]], "b is not a matrix"),
        ([EYE] * 3, "b has 3 samples, but path has 2"),
        (np.array([EYE, EYE * np.nan]), "b must not contain infs or NaNs, but sample 1 of b does"),
        (lambda t: [t], r"b\(0.0\) must be a square matrix"),
    ],
)
def test_bad_b(b, message):
    with pytest.raises(ValueError, match=message):
        track([MASS, EYE], [0, 1], b=b)


def test_a_function_b_needs_t():
    with pytest.raises(TypeError, match="b is a function, so t must"):
        track([MASS, EYE], b=lambda t: EYE)


@pytest.mark.parametrize("b", [np.diag([1, 0]), mixed(np.diag([1, 0]), seed=2)])
def test_a_singular_sample_is_named(b):
    with pytest.raises(ValueError, match=r"singular at t = 7\.0"):
        track([MASS, 3 * b], [5, 7], b=b)


def test_values_that_only_the_rounds_tell_apart_keep_true_certificates():
    q = 3 * np.eye(3) - 2  # q q = 9 I
    a, b = stack(lambda t: q @ np.diag([1, 1 + 2.0**-46, 3 + t]) @ q, np.arange(3)), 7 * np.eye(3)
    result = track(a, b=b)
    assert (result.certified == [False, False, True]).all()
    for k in range(3):
        assert_true(sample_certificate(result, k), a[k], b)
