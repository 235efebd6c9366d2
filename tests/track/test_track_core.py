"""The core takes the ordinary segments, and agrees with the walk in NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import families
from homotopy_eig import track
from homotopy_eig._backends import native
from homotopy_eig._track import points, runs, walk

pytestmark = pytest.mark.skipif(runs.load_core() is None, reason="the native core was not built")


def family(kind, n=12):
    """A function, and its b."""
    rng = np.random.default_rng(1)
    a, c, b = (families.gaussian(rng, n, kind.startswith("complex")) for _ in range(3))
    if kind.endswith("Hermitian"):
        a, c = a + a.conj().T, c + c.conj().T
    mass = (lambda t: 8 * np.eye(n) + b * np.cos(t)) if kind.endswith("pencil") else None
    return lambda t: a * np.cos(t) + c * np.sin(t), mass


def follow(kind, samples=30):
    (path, b), t = family(kind), np.linspace(0, 2, samples)
    return track(np.array([path(x) for x in t]), t, b=b)


def assert_same(result, expected):
    for name in "t", "eigenvalues", "certified":
        assert_array_equal(getattr(result, name), getattr(expected, name))
    assert_allclose(result.eigenvectors, expected.eigenvectors, atol=0.2)
    found = [sorted((e.branches, e.t, e.kind) for e in x.events) for x in (result, expected)]
    for (branches, t, kind), other in zip(*found, strict=True):
        assert (branches, pytest.approx(t, abs=0.01), kind) == other


KINDS = [f"{field} {form}" for field in ("real", "complex") for form in ("", "Hermitian", "pencil")]


@pytest.mark.parametrize("kind", KINDS)
def test_ordinary_paths_take_no_step_in_python(kind, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(walk, "try_step", lambda *_: pytest.fail("a step in Python"))
        result = follow(kind)
    assert bool(result.events) == (kind in ("real ", "real pencil"))
    monkeypatch.setattr(runs, "load_core", lambda: None)
    assert_same(result, follow(kind))


def test_a_finely_sampled_function_takes_no_step_in_python(monkeypatch):
    monkeypatch.setattr(walk, "try_step", lambda *_: pytest.fail("a step in Python"))
    path, b = family("complex pencil", 4)
    assert track(path, np.linspace(0, 1, 100), b=b).certified.all()


def test_inner_points_are_solved_together_and_not_certified(monkeypatch):
    calls, solve = [], runs.homotopy_eig

    def counted(a, b, *, certify, workers):
        calls.append((len(a), certify))
        return solve(a, b, certify=certify, workers=workers)

    monkeypatch.setattr(runs, "homotopy_eig", counted)
    follow("real ", samples=10)
    sizes, certified = zip(*calls, strict=True)
    assert sum(sizes) > 4 * len(calls)
    assert not any(certified)


def test_chunks_do_not_change_the_result(monkeypatch):
    expected = follow("real ")
    monkeypatch.setattr(points, "_CHUNK", 7 * 12 * 12)
    result = follow("real ")
    assert_same(result, expected)
    assert result.events == expected.events
    assert_allclose(result.eigenvectors, expected.eigenvectors, atol=1e-13)


def test_an_error_at_an_inner_point_reaches_the_caller(monkeypatch):
    def interrupted(*_, certify, workers):
        raise KeyboardInterrupt

    monkeypatch.setattr(runs, "homotopy_eig", interrupted)
    with pytest.raises(KeyboardInterrupt):
        follow("real ")


def test_an_install_without_the_core(monkeypatch):
    expected = follow("real ", samples=60).certified
    monkeypatch.setattr(native, "load", lambda: None)
    assert_array_equal(follow("real ", samples=60).certified, expected)
