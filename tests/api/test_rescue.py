"""A library eigensolver runs only in the rescue, and the result says so."""

import contextlib
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import homotopy_eig
from checks import assert_conventions, assert_stable, assert_true
from families import gaussian, hidden, jordan, rescaled
from homotopy_eig import AccuracyWarning
from homotopy_eig._backends import choose
from homotopy_eig._backends.interface import Status


@pytest.fixture
def failing(backend, monkeypatch):
    """Makes the backend report the first matrix of each call as unstable."""
    kind = type(choose.choose_backend(backend))
    solve = kind.solve
    if backend == "native":
        monkeypatch.setattr(choose.choose_backend(backend), "solve_quickly", lambda *_: None)
    monkeypatch.setattr(
        kind, "solve", lambda *args: solve(*args)._replace(unfinished=[(0, Status.UNSTABLE)])
    )


@pytest.mark.usefixtures("failing")
@pytest.mark.parametrize("left", [False, True])
@pytest.mark.parametrize("position", [0.1, 0.5, 1])
def test_a_rescued_result_is_stable_and_certified(eig, left, position):
    rng = np.random.default_rng(0)
    for a in gaussian(rng, 6), gaussian(rng, 5, True), hidden(rng, jordan(4, 1)):
        a = rescaled(a, False, position)
        # LAPACK has four digits of the defective value.
        with pytest.warns(AccuracyWarning) if len(a) == 4 else contextlib.nullcontext():
            result = eig(a, left=left)
        assert result.info.rescued is True
        assert "rescued" in repr(result)
        assert_stable(a, result[0], result[-1])
        assert_conventions(result[0], result[-1], real=np.isrealobj(a))
        assert_true(result.certificate, a)


@pytest.mark.usefixtures("failing")
def test_a_stack_says_where_and_the_pure_method_refuses(eig):
    stack = np.random.default_rng(1).standard_normal((3, 4, 4))
    assert eig(stack).info.rescued.tolist() == [True, False, False]
    with pytest.raises(np.linalg.LinAlgError, match='method="auto"'):
        eig(stack, method="homotopy")


@pytest.mark.parametrize("b", [None, np.diag([1.0, 2, 3, 4, 5, 6])])
@pytest.mark.parametrize("entry", [float, lambda x: Fraction(x) / 3])
def test_the_proof_needs_no_homotopy(monkeypatch, entry, b):
    """With no eigenvalues from any reduction, the proof starts from LAPACK's pairs."""
    monkeypatch.setattr(
        "homotopy_eig._backends.python.homotopy.solve.hessenberg_eigenvalues", lambda *_: None
    )
    a = np.vectorize(entry)(gaussian(np.random.default_rng(0), 6))
    result = homotopy_eig.homotopy_eig(a, b, backend="python")
    assert (result.info.rescued, result.info.stopped) == (True, "goal")
    assert result.certificate.eigenvalue_radius.max() < 1e-13
    assert_true(result.certificate, a, b)
    with pytest.warns(AccuracyWarning, match="4 of 4"):
        result = homotopy_eig.homotopy_eig(
            hidden(np.random.default_rng(0), jordan(4)), backend="python"
        )
    assert result.info.stopped == "stalled"


def test_no_other_module_names_a_library_eigensolver():
    call = re.compile(
        r"^(?!\s*>>>).*(linalg\.(eig\w*|schur|qz)|np\.roots|[dz](geev|hseqr|ste\w\w))\(", re.M
    )
    of_order_zero = re.compile(r"np\.linalg\.eigh?\(np\.empty\(\(0, 0\)\)\)")  # shows the types
    sources = Path(homotopy_eig.__file__).parent.rglob("*.py")
    callers = [
        path.name for path in sources if call.search(of_order_zero.sub("", path.read_text()))
    ]
    assert callers == ["rescue.py"]
