"""A result that is short of its goal warns once, and says why it stopped."""

import pickle

import flint
import numpy as np
import pytest
import scipy.linalg

import homotopy_eig.numpy as like_numpy
import homotopy_eig.scipy as like_scipy
from homotopy_eig import AccuracyWarning, homotopy_eig
from homotopy_eig._system import rounds_gate

UNCERTAIN = [[flint.arb(1, 0.01), 2], [3, 4]]


def grcar(n):
    return sum(np.eye(n, k=-k) for k in range(4)) - np.eye(n, k=1)


@pytest.fixture
def no_memory(monkeypatch):
    monkeypatch.setattr(rounds_gate.RoundsGate, "__call__", lambda *_: False)


def test_a_result_that_meets_its_goal_says_so(eig):
    assert issubclass(AccuracyWarning, scipy.linalg.LinAlgWarning)
    result = eig([[1.0, 2], [3, 4]])
    assert result.info.stopped == "goal"
    assert pickle.loads(pickle.dumps(result)).info.stopped == "goal"
    assert "stopped='goal'" in repr(result.info)
    assert eig(np.ones((2, 3, 2, 2))).info.stopped.tolist() == [["goal"] * 3] * 2


def test_uncertain_input_warns_only_with_rtol(eig):
    assert eig(UNCERTAIN).info.stopped == "input"
    with pytest.warns(AccuracyWarning, match="2 of 4 eigenvalues, in 1 of 2 problems") as caught:
        result = eig([[[1, 2], [3, 4]], UNCERTAIN], rtol=1e-9)
    assert result.info.stopped.tolist() == ["goal", "input"]
    assert [warning.filename for warning in caught] == [__file__]


def test_a_singular_pencil_stops_for_its_input(eig):
    assert eig(np.diag([1.0, 0]), np.diag([1.0, 0])).info.stopped == "input"


@pytest.mark.usefixtures("no_memory")
def test_the_default_goal_warns_but_not_in_the_drop_in_modules(eig, backend):
    a = grcar(150)
    with pytest.warns(AccuracyWarning, match="six proved digits.* of 150 .*memory") as caught:
        result = eig(a)
    assert result.info.stopped == "memory"
    wide = result.certificate.eigenvalue_radius > 1e-6 * abs(result.eigenvalues)
    assert [f"for {wide.sum()} of" in str(warning.message) for warning in caught] == [True]
    assert eig(a, certify=False).info.stopped == "goal"
    for module in like_numpy, like_scipy:
        assert module.eig(a, backend=backend).info.stopped == "memory"
        with pytest.warns(AccuracyWarning, match="rtol and atol"):
            module.eig(a, backend=backend, rtol=1e-6)


def test_the_budget_is_named_with_its_remedy(monkeypatch):
    monkeypatch.setattr("homotopy_eig._backends.python.policy.LEAST_BUDGET", 0)
    with pytest.warns(AccuracyWarning, match="budget. Give rtol"):
        assert homotopy_eig(grcar(150), backend="python").info.stopped == "budget"


def test_a_goal_that_no_round_reaches_stalls(eig):
    with pytest.warns(AccuracyWarning, match="needs an atol"):
        assert eig([[1, 3], [2, 6]], rtol=1e-9, atol=0).info.stopped == "stalled"


def test_values_from_the_pattern_count_at_once(eig):
    result = eig([[0, 0, 0], [0, 2, 1], [0, 1, 3]], rtol=1e-15, atol=0)
    assert (result.info.rounds, result.info.stopped) == (1, "goal")
