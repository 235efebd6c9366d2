"""What `track` takes, refuses and returns."""

import pickle
from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from test_track import FOUR, sample_certificate

from arrays.test_arrays import convert, convert_to_narrow  # noqa: F401
from checks import assert_true
from homotopy_eig import track
from homotopy_eig._arrays import to_host
from homotopy_eig._track import solved

pytestmark = pytest.mark.usefixtures("steps")

STACK = np.array([[[t, 1e-3], [1e-3, -t]] for t in FOUR])
EYE = np.eye(2)


@pytest.mark.parametrize(
    ("path", "t", "message"),
    [
        (EYE, None, r"stack \(m, n, n\), but it has shape \(2, 2\)"),
        (np.ones((3, 2, 4)), None, r"shape \(3, 2, 4\)"),
        (np.ones((0, 2, 2)), None, "at least one sample"),
        (np.ones((2, 0, 0)), None, "not empty"),
        ([EYE, np.eye(3)], None, r"sample 1 has shape \(3, 3\), but the first sample has \(2, 2\)"),
        ([EYE, [[1, 2], [3]]], None, "sample 1 is not a matrix"),
        ([EYE, EYE * np.nan], None, "NaNs, but sample 1 does"),
        ([[["a"]]], None, "must hold numbers"),
        (STACK, [0, 1], "4 samples, but t has 2"),
        (STACK, [FOUR], "t must have one axis"),
        (STACK, 1j * FOUR, "t must be real"),
        (STACK, [0, 1, np.inf, 3], r"t\[2\]"),
        (lambda t: np.eye(int(t)), [1, 2], r"path\(2.0\) has shape \(2, 2\)"),
        (lambda t: [t, t], [0, 1], r"path\(0.0\) must be a square matrix"),
        (lambda t: [[np.inf if 0 < t < 1 else t]], [0, 1], r"NaNs, but path\(0.29\) does"),
    ],
)
def test_bad_input(path, t, message):
    with pytest.raises(ValueError, match=message):
        track(path, t)


def test_a_function_needs_its_samples():
    with pytest.raises(TypeError, match="t must give the points"):
        track(lambda t: EYE)


def test_the_smallest_paths():
    one = track(STACK[:1])
    assert (one.eigenvalues.shape, one.certified.shape, one.permutation) == ((1, 2), (0, 2), None)
    scalar = track([[[1]], [[2j]], [[1]]])
    assert_array_equal(scalar.eigenvalues, [[1], [2j], [1]])
    assert scalar.certified.all()
    zero = track(np.zeros((3, 2, 2)))
    assert not zero.certified.any()
    assert_array_equal(zero.permutation, [0, 1])


def test_a_function_may_return_one_array_again_and_again():
    buffer = np.zeros((2, 2))

    def path(t):
        buffer[:] = [[t, 1e-3], [1e-3, -t]]
        return buffer

    assert_array_equal(track(path, FOUR).eigenvalues, track(STACK).eigenvalues)


def test_integers_that_no_double_holds_are_not_proved_apart():
    big = 2**60
    result = track(np.array([[[big, 0], [0, big + k]] for k in (-1, 1)]))
    assert not result.certified.any()


def test_single_precision():
    stack = STACK.astype(np.float32)
    result = track(stack)
    assert result.eigenvalues.dtype == result.eigenvectors.dtype == np.complex64
    assert result.certified.all()
    assert_true(sample_certificate(result, 2), stack[2])


def test_the_result_pickles_and_prints():
    result = pickle.loads(pickle.dumps(track(STACK * EYE)))
    assert repr(result) == "TrackResult(2 branches, 4 samples, 4 of 6 segments certified, 1 event)"


def test_other_libraries(convert):  # noqa: F811
    given, expected = convert(STACK), track(STACK, FOUR)
    for result in (
        track(given, convert(FOUR)),
        track(
            lambda t: convert(np.diag([1.0, -1])) * t + convert(1e-3 - 1e-3 * EYE), convert(FOUR)
        ),
    ):
        for name in "t", "eigenvalues", "eigenvectors", "certified":
            assert type(getattr(result, name)) is type(given)
            assert_array_equal(to_host(getattr(result, name)), getattr(expected, name))
        assert type(result.certificate.eigenvalue_radius) is type(given)


def test_a_device_without_double_precision(convert_to_narrow):  # noqa: F811
    def path(t):
        return convert_to_narrow(np.array([[0, 1], [np.exp(1j * t), 0]], dtype=np.complex64))

    result = track(path, [0, 2 * np.pi])
    assert_array_equal(to_host(result.permutation), [1, 0])
    assert to_host(result.certified).all()
    assert_allclose(to_host(result.eigenvalues)[:, 1], np.exp(0.5j * to_host(result.t)), atol=1e-6)


def test_one_large_entry_does_not_close_an_open_path():
    stack = np.array([np.diag([1e5, 1, 2]), np.diag([1e5, 3, 2.5])], dtype=np.float32)
    assert track(stack).permutation is None
    assert track(lambda t: np.diag([1e15, t, 1 - 2 * t]), [0, 1]).permutation is None


def test_workers_reach_the_solver_and_change_no_branch():
    stack = np.random.default_rng(0).standard_normal((3, 4, 4))
    with mock.patch.object(solved, "homotopy_eig", wraps=solved.homotopy_eig) as solver:
        result = track(stack, workers=1)
    assert {call.kwargs["workers"] for call in solver.call_args_list} == {1}
    assert np.allclose(result.eigenvalues, track(stack, workers=-1).eigenvalues, rtol=1e-14)
    with pytest.raises(ValueError, match="workers must"):
        track(stack, workers=0)
