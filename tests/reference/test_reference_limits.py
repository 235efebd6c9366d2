"""The paper's algorithms never hang, and `method="reference"` keeps the promises of the others."""

import _thread
import io
import itertools
import threading

import numpy as np
import pytest
from numpy.linalg import LinAlgError
from test_reference import both, needs_native, random

from checks import assert_conventions, assert_stable, assert_true
from homotopy_eig import homotopy_eig, homotopy_eigvals, reference
from homotopy_eig._paper import limits as _limits
from homotopy_eig._system import progress as _progress

SLOW = np.diag([1, 1 + 1e-5])  # each path takes 10^8 steps


@both
@pytest.mark.parametrize(
    ("a", "m", "cause"),
    [
        (np.diag([2, 1]), np.diag([1, 2]), "meets a multiple eigenvalue at tau = 0.5,"),
        (np.eye(2), np.diag([1, 2]), "ends at a multiple eigenvalue"),
        ([[1, 1], [0, 1]], np.diag([1, 2]), "ends at a multiple eigenvalue"),
        (np.diag([1, 2]), np.eye(2), "starts at a multiple eigenvalue"),
    ],
)
def test_a_multiple_eigenvalue_is_named(backend, a, m, cause):
    with pytest.raises(LinAlgError, match=cause):
        reference.path_follow(a, m, 1, [1, 0], backend=backend)


@needs_native
def test_defective_eigenvalues_are_named():
    """Near these mu grows like a power of the distance other than -1."""
    with pytest.raises(LinAlgError, match=r"meets a multiple eigenvalue at tau = 0\.5,"):
        reference.all_eigenpairs(np.roll(np.eye(4), 1, axis=0))
    with pytest.raises(LinAlgError, match="a itself has one"):
        reference.all_eigenpairs(np.eye(6, k=1))


def test_a_crossing_that_the_forecast_misses_is_found_later(monkeypatch):
    true, calls = _limits.forecast, itertools.count()
    blind = _limits.Forecast(arc=np.inf, steps=2e3, condition=1)
    monkeypatch.setattr(_limits, "_FIRST_LEG", 1e-3)
    monkeypatch.setattr(_limits, "forecast", lambda *x: true(*x) if next(calls) else blind)
    with pytest.raises(LinAlgError, match="meets a multiple eigenvalue"):
        reference.path_follow(np.diag([2, 1]), np.diag([1, 2]), 1, [1, 0])


def test_a_multiple_eigenvalue_off_the_path_is_harmless():
    found = reference.path_follow(np.diag([5, 1, 1]), np.diag([4, 1, 2]), 4, [1, 0, 0])
    assert found.eigenvalue == pytest.approx(5)


@both
def test_the_budget_is_exact(backend):
    steps = reference.single_eigenpair(random(2), backend=backend).steps
    assert reference.single_eigenpair(random(2), max_steps=steps, backend=backend).steps == steps
    with pytest.raises(LinAlgError, match=f"step budget is {steps - 1}"):
        reference.single_eigenpair(random(2), max_steps=steps - 1, backend=backend)


def test_hours_of_work_are_refused_in_advance():
    with pytest.raises(ValueError, match=r"order 60 is too large.*hours"):
        reference.all_eigenpairs(random(60))
    with pytest.raises(ValueError, match="order 60 is too large"):
        homotopy_eig(random(60), method="reference")
    with pytest.raises(LinAlgError, match=r"needs about 1.1e\+08 steps"):
        reference.single_eigenpair(SLOW, max_steps=10**7)
    with pytest.raises(MemoryError, match="record="):
        reference.single_eigenpair(SLOW, max_steps=10**9, record=True)


class Terminal(io.StringIO):
    """Presses Ctrl-C once the bar shows a percentage."""

    def __init__(self):
        super().__init__()
        self.press = threading.Timer(0.05, _thread.interrupt_main)

    def isatty(self):
        return True

    def write(self, text):
        if "%" in text and self.press.ident is None:
            self.press.start()
        return super().write(text)


@both
def test_a_long_run_shows_progress_and_stops_on_ctrl_c(backend, monkeypatch):
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    monkeypatch.setattr(_progress, "_DELAY", 0)
    with pytest.raises(KeyboardInterrupt):
        reference.all_eigenpairs(SLOW, max_steps=10**9, backend=backend, workers=2)
    assert "following paths" in terminal.getvalue()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: reference.start_matrix(0), "at least 1"),
        (lambda: reference.all_eigenpairs(np.ones((2, 3))), "square"),
        (lambda: reference.all_eigenpairs(np.ones((2, 2, 2))), "not a stack"),
        (lambda: reference.all_eigenpairs([[np.nan]]), "NaN"),
        (lambda: reference.all_eigenpairs([[1]], backend="fast"), "backend"),
        (lambda: reference.all_eigenpairs([[1]], max_steps=0), "max_steps"),
        (lambda: reference.single_eigenpair(np.zeros((0, 0))), "empty"),
        (lambda: reference.path_follow(np.eye(3), np.eye(2), 1, [1, 0]), "same shape"),
        (lambda: reference.path_follow(np.eye(2), np.zeros((2, 2)), 0, [1, 0]), "zero matrix"),
        (lambda: reference.path_follow(random(2), np.diag([1, 2]), 1, [1, 1]), "not an eigenpair"),
        (lambda: reference.newton_step(np.eye(2), 1, [0, 0]), "must not be zero"),
        (lambda: reference.condition_number(np.eye(2), 1, [1, 0, 0]), "shapes"),
        (lambda: reference.dist(([[0]], 0, [1]), ([[1]], 1, [1])), "zero matrix"),
        (lambda: homotopy_eig(np.eye(2), np.eye(2), method="reference"), "takes no b"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


MATRICES = {
    "complex": random(4),
    "real": random(5).real,
    "hermitian": random(3) + random(3).conj().T,
    "path through a double eigenvalue": np.array([[2.0, 1], [1, 2]]),
    "cyclic shift": np.roll(np.eye(4), 1, axis=0),
    "single": random(3).real.astype(np.float32),
    "huge": 1e300 * random(2),
    "order 1": np.array([[3.0]]),
}


@needs_native
@pytest.mark.parametrize("name", MATRICES)
def test_method_reference_is_certified(name):
    a = MATRICES[name]
    w, u, v = result = homotopy_eig(a, left=True, method="reference")
    assert result.certificate.certified.all()
    assert_true(result.certificate, a)
    assert_stable(a, w, v)
    assert_stable(a.conj().T, w.conj(), u)
    assert_stable(a, homotopy_eigvals(a, method="reference"))
    assert_conventions(w, v, real=np.isrealobj(a))


def test_method_reference_runs_the_papers_steps_on_a_stack(backend):
    a = np.stack([random(2), np.zeros((2, 2))])
    result = homotopy_eig(a, method="reference", backend=backend)
    steps = reference.all_eigenpairs(a[0], backend=backend).steps.sum()
    assert result.info.steps.tolist() == [steps, 0]
    assert result.info.backend == backend
    assert result.certificate.certified.tolist() == [[True, True], [False, False]]


@needs_native
def test_method_reference_is_never_rescued():
    with pytest.raises(LinAlgError, match="multiple eigenvalue"):
        homotopy_eig([[0, 1], [0, 0]], method="reference")
