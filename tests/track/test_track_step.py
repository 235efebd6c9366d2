"""The proof of one step, in the core and in NumPy, against exact arithmetic."""

from typing import NamedTuple

import numpy as np
import pytest
import scipy.linalg
from scipy.optimize import linear_sum_assignment

import families
from homotopy_eig._track.frame import Point
from homotopy_eig._track.isolation import clearances, prove_isolated
from homotopy_eig._track.majorants import End, Majorants, bound_step
from homotopy_eig._track.runs import load_core
from truth import ball_matrix, precision


class Given(NamedTuple):
    a: np.ndarray
    b: np.ndarray | None
    v: np.ndarray
    y: np.ndarray
    d: np.ndarray

    def permuted(self, order):
        return self._replace(v=self.v[:, order], y=self.y[order], d=self.d[order])


def end_of(a, b=None, like=None):
    w, v = scipy.linalg.eig(a, b)
    v = v.astype(complex)
    u = v if b is None else b @ v
    if like is not None:
        order = linear_sum_assignment(abs(like.y @ u), maximize=True)[1]
        scale = np.diag(like.y @ u[:, order])
        w, v, u = w[order], v[:, order] / scale, u[:, order] / scale
    return Given(a, b, v, np.linalg.inv(u), w)


def packing(n, pairs):
    """T, with V = (packed V) T."""
    one = np.eye(pairs)
    return scipy.linalg.block_diag(
        np.eye(n - 2 * pairs), np.block([[one, one], [1j * one, -1j * one]])
    )


def packed(x, pairs):
    """Real V and Y, which stand exactly for those of a symmetric `x`."""
    t = packing(len(x.d), pairs)
    return (x.v @ np.linalg.inv(t)).real, (t @ x.y).real


def symmetric(x, pairs):
    """Gives singles and pairs the exact form that the core takes them to have."""
    t, (v, y) = packing(len(x.d), pairs), packed(x, pairs)
    singles, upper = np.split(x.d[: len(x.d) - pairs], [len(x.d) - 2 * pairs])
    d = np.concatenate([singles.real, upper, upper.conj()])
    return x._replace(v=v @ t, y=np.linalg.inv(t) @ y, d=d)


def prove(backend, first, last, error=0.0, pairs=None, mates=None):
    """The majorants, and whether all groups are isolated. `pairs` is None if complex."""
    ends, n = (first, last), len(first.d)
    error, mates = np.zeros((n, n)) + error, list(range(n)) if mates is None else mates
    if backend == "python":
        points = [
            Point(x.a, error, error, None if x.b is None else Point(x.b, error, error))
            for x in ends
        ]
        bounds = bound_step(*(End(p, *x[2:]) for p, x in zip(points, ends, strict=True)))
        groups = np.unique(np.minimum(mates, range(n)), return_inverse=True)[1]
        with np.errstate(all="ignore"):
            return bounds, prove_isolated(bounds, first.d, last.d, groups).all()
    kind, core = complex if pairs is None else float, load_core()
    sides = [
        None if x[0] is None else np.array(x, kind) for x in zip(first[:2], last[:2], strict=True)
    ]
    v, y = zip(*((x.v, x.y) if pairs is None else packed(x, pairs) for x in ends), strict=True)
    stacks = (
        *sides,
        np.array(v),
        np.array(y).conj().swapaxes(1, 2),
        np.array([first.d, last.d])[..., None],
    )
    sizes = tuple(None if x is None else np.array([abs(x).max(axis=0), error]) for x in sides)
    step = core.prove_step_complex if pairs is None else core.prove_step_real
    bounds, isolated = step(stacks, sizes, pairs or 0, mates)
    return Majorants(*bounds), isolated


def moduli(x):
    return np.array([[float(abs(z).upper()) for z in row] for row in x.tolist()])


def planted(rng, is_complex, is_pencil):
    """A pencil of order 6. If real, it has two real values and two pairs."""
    a = families.gaussian(rng, 6, is_complex) / 20 + np.diag([-2, 3, 1, 1, -1, -1])
    a += np.diag([0, 0, 1, 0, 2], 1) - np.diag([0, 0, 1, 0, 2], -1)
    b, s = (families.gaussian(rng, 6, is_complex) + 2 * np.eye(6) for _ in range(2))
    a = s @ a @ np.linalg.inv(s)
    return (b @ a, b) if is_pencil else (a, None)


@pytest.mark.parametrize("length", [0, 1e-9, 1e-2, 1])
@pytest.mark.parametrize("spoiled", ["nothing", "entries", "bases"])
@pytest.mark.parametrize("is_pencil", [False, True])
@pytest.mark.parametrize("is_complex", [False, True])
def test_majorants_hold_in_exact_arithmetic(backend, is_complex, is_pencil, spoiled, length):
    rng = np.random.default_rng([is_complex, is_pencil, len(spoiled)])
    a, b = planted(rng, is_complex, is_pencil)
    da, db, unknown = (families.gaussian(rng, 6, is_complex) for _ in range(3))
    first = end_of(a, b)
    first = first.permuted(np.lexsort((first.d.real, np.sign(first.d.imag) % 3)))
    last = end_of(a + length * da, b + length * db if is_pencil else None, first)
    unknown *= 1e-10 * (spoiled == "entries")
    if spoiled == "bases":  # nothing is assumed of them
        last = last._replace(v=last.v + 0.1 * da, y=last.y - 0.1 * db, d=last.d + 0.1)
    pairs = None if is_complex else 2
    if pairs:
        assert (np.sign(first.d.imag) == [0, 0, 1, 1, -1, -1]).all()
        first, last = symmetric(first, pairs), symmetric(last, pairs)
    # The core multiplies out the columns of the residual that belong to groups.
    for mates in None, [1, 0, 4, 5, 2, 3]:
        bounds, _ = prove(backend, first, last, abs(unknown), pairs, mates)
        if spoiled == "nothing" and length < 1e-3:
            assert max(bound.max() for bound in bounds) < 1e-8
        assert_majorants(bounds, first, last, unknown)


def assert_majorants(bounds, first, last, unknown):
    one = np.eye(len(unknown))
    ends = [(x.a, one if x.b is None else x.b, x.v, x.y, np.diag(x.d)) for x in (first, last)]
    with precision(first.a):
        for s in 0, 0.125, 0.5, 0.75, 1:
            a, b, v, y, d = (
                ball_matrix(p) * (1 - s) + ball_matrix(q) * s for p, q in zip(*ends, strict=True)
            )
            a += ball_matrix(unknown) * (1 - 2 * s)
            b -= ball_matrix(unknown) * (1 - 2 * s) * (first.b is not None)
            limit = (1 - s) * bounds.start + s * bounds.end + s * (1 - s) * bounds.bow
            assert (moduli(y * (a * v - b * v * d)) <= limit).all()
            assert (moduli(y * b * v - ball_matrix(one)) <= bounds.defect).all()


def test_clearances_are_below_the_distances():
    first, last = np.random.default_rng(0).standard_normal((2, 30, 2)) @ [1, 1j]
    last[:2] = -3 * first[:2]
    a, b = clearances(first, last)
    assert a[0, 1] == 0
    assert (a > 0).sum() == 30 * 29 - 2
    for s in np.linspace(0, 1, 101):
        d = (1 - s) * first + s * last
        assert (abs(d[:, None] - d) >= (1 - s) * a + s * b).all()


@pytest.mark.parametrize("is_pencil", [False, True])
def test_no_step_over_a_planted_double_eigenvalue_is_proved(backend, is_pencil):
    """Both matches are offered, so that the proof alone must refuse. As a group the two pass."""
    rng, grouped = np.random.default_rng(3), 0
    for trial in range(150):
        a = families.hidden(rng, np.diag([1, 1, 4]) + np.diag([trial % 2, 0], 1))
        b = rng.integers(-1, 2, (3, 3)) + 4 * np.eye(3) if is_pencil else np.eye(3)
        unit = 2.0 ** -rng.integers(4, 30)
        da, db = (np.round(8 * families.gaussian(rng, 3, trial % 3 > 0)) * unit for _ in range(2))
        before, after = (
            (b @ a + k * da, b + k * db if is_pencil else None)
            for k in rng.integers(1, 9, 2) * [-1, 1]
        )
        first = end_of(*before)
        first = first.permuted(first.d.real.argsort())
        last = end_of(*after, first)
        for end in last, last.permuted([1, 0, 2]):
            assert not prove(backend, first, end)[1]
        grouped += prove(backend, first, last, mates=[1, 0, 2])[1]
    assert grouped > 30


def test_no_step_over_a_singular_b_is_proved(backend):
    first = end_of(np.eye(1), np.eye(1))
    assert prove(backend, first, end_of(np.eye(1), 1.5 * np.eye(1), first))[1]
    assert not prove(backend, first, end_of(np.eye(1), -np.eye(1), first))[1]
