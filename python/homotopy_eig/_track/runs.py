"""Has the C++ core prove many segments at once. It leaves those on which values touch."""

import functools
from collections.abc import Iterator
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from .._api.eig import homotopy_eig
from .._backends import native
from .._system.threads import limit_blas
from .._types import Array
from .bends import Chords, probe
from .points import Points


class Meeting(NamedTuple):
    """A real pair turns complex, or back, in the step from s = `start` to `end` of a segment."""

    segment: int
    first: int  # the branches
    second: int
    start: float
    end: float
    place: float  # an estimate, as a part of the step


class Run(NamedTuple):
    """Proved segments in a row, from sample `start` on. Branches are named by their columns there.

    The arrays have a row for the end of each segment.
    """

    start: int
    order: Array  # the solver's column for each branch
    phases: Array  # the factors that make its vectors continuous
    meetings: list[Meeting]  # with the segments counted from `start`


def load_core() -> ModuleType | None:
    backend = native.load()
    return None if backend is None else backend.core.track


def find_runs(points: Points, start: int, stop: int, reach: float, most_cuts: int) -> Iterator[Run]:
    """Among the samples from `start` to `stop`, both included. A step extends by at most `reach`
    segments from a meeting, and a segment is cut at most `most_cuts` times."""
    if (core := load_core()) is None or points.pole is not None:
        return
    rows = slice(start, stop + 1)
    stacks = [side.stack[rows] for side in points.sides]
    bends, sags = _bends(points, rows, stacks)
    kind = np.result_type(*stacks, *bends)
    with limit_blas(1) as allowed:
        proved, order, phases, found = (core.walk_real if kind.kind == "f" else core.walk_complex)(
            _both([x.astype(kind, copy=False) for x in stacks]),
            _both([np.array([side.peak, side.error]) for side in points.sides]),
            (points.values[rows, :, None], points.solved.vectors[rows]),
            _both([x.astype(kind, copy=False) for x in bends]),
            sags,
            functools.partial(_solve_inner, points.workers),
            reach,
            most_cuts,
            points.workers or allowed,
        )
    edges = np.flatnonzero(np.diff(np.concatenate([[False], proved, [False]]))).tolist()
    for first, last in zip(edges[::2], edges[1::2], strict=True):
        meetings = [Meeting(k - first, *rest) for k, *rest in found if first <= k < last]
        ends = slice(first + 1, last + 1)
        yield Run(start + first, order[ends], phases[ends], meetings)


def _both(sides: list[Array]) -> tuple[Any, ...]:
    """A and B, with None for what is missing."""
    return (*sides, None, None)[:2]


def _bends(points: Points, rows: slice, stacks: list[Array]) -> tuple[list[Array], list[int]]:
    """A stack of bends for each side of a curve, and the segments that are not worth a try."""
    if not points.family.is_curve:
        return [], []
    chords = [
        Chords(x[:-1], x[1:], points.size(side, np.maximum(abs(x[:-1]), abs(x[1:]))))
        for side, x in zip(points.sides, stacks, strict=True)
    ]
    bends = probe(points.family, points.sides, points.family.t[rows].tolist(), chords)
    return [x.reshape(-1, *x.shape[2:]) for x in bends.sides], np.flatnonzero(bends.sags).tolist()


def _solve_inner(workers: int | None, a: Array, b: Array | None) -> tuple[Array, Array]:
    """The proof of a step assumes nothing of these, so they need no certificate."""
    w, v = homotopy_eig(a, b, certify=False, workers=workers)
    return w[..., None], v
