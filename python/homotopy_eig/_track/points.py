"""The solved matrices of a path: the samples, and points on the segments between them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._api.eig import homotopy_eig
from .._certificate import Certificate
from .._numerics.rounding import UNDERFLOW_FLOOR, UNIT_ROUNDOFF, scaled, scaled_above, up
from .._system.progress import progress_bar
from .._types import Array
from .bends import scouts
from .family import Family
from .frame import Frame, Point, build_frame, is_clear
from .pole import choose_pole, images, shifted
from .sides import Side, choose_units
from .solved import Solved, joined, solve_samples

# Entries taken in one call: enough to share among threads, and few enough for a progress bar.
_CHUNK = 2**21
# An entry is taken to be rounded like the largest of its kind on the path, as it is if it came from
# a cancellation, unless that exceeds the neighbouring samples' by more than this factor.
_CANCELLATION = 1024


class Sample(NamedTuple):
    t: float
    row: int  # among the given samples, and then those that were added
    sides: list[Point]
    vectors: Array  # the solver's
    frame: Frame


class Points:
    def __init__(self, family: Family, workers: int | None = None) -> None:
        self.workers = workers
        self.family, self.chunk = family, max(_CHUNK // family.order**2, 1)
        stacks, seen = list(family.stacks(self.chunk)), scouts(family)
        self.sides = [
            Side(name, [x[k] for x in stacks], [x[k] for x in seen])
            for k, name in enumerate(("path", "b")[: len(family.samples)])
        ]
        self.exponent = choose_units(*self.sides)
        parts, done = [], 0
        with progress_bar(len(family.t), "solve", "sample") as bar:
            for stack in stacks:
                parts.append(solve_samples(stack, family.t[done:], workers))
                done += len(stack[0])
                bar.update(len(stack[0]))
        self.solved = joined(parts)
        self.values = scaled(self.solved.certificate.eigenvalues, -self.exponent)
        self.pole: complex | None = None
        self.has_margin: dict[int, Array] = {}  # about a pole, by the row of a sample
        self.more: list[tuple[Solved, Array]] = []  # the added samples, and their A
        if len(self.sides) > 1 and np.isinf(self.values).any():
            self.shift()

    def shift(self) -> None:
        """From now on the frames are those of the pencil about a pole."""
        self.pole, self.more = choose_pole(self.values), []

    def size(self, side: Side, near: Array) -> Array:
        size: Array = np.minimum(side.peak, _CANCELLATION * near)
        return size

    def given(self, k: int) -> Sample:
        sides = [
            side.point(x[k], self.size(side, abs(side.stack[max(k - 1, 0) : k + 2]).max(axis=0)))
            for side, x in zip(self.sides, self.family.samples, strict=True)
        ]
        return self._sample(float(self.family.t[k]), k, sides, self.solved, k)

    def added(self, t: float, start: Sample, end: Sample) -> Sample:
        matrices = self.family.at(t)
        sides = [
            side.point(a, np.max([first.size, last.size, abs(side.in_units(a))], axis=0))
            for side, a, first, last in zip(
                self.sides, matrices, start.sides, end.sides, strict=True
            )
        ]
        solved = solve_samples([a[None] for a in matrices], np.array([t]), self.workers)
        row = len(self.family.t) + len(self.more)
        self.more.append((solved, matrices[0]))
        return self._sample(t, row, sides, solved, 0)

    def linked(self, certificate: Certificate, rows: Array, order: Array) -> Array:
        """Where a disc holds one eigenvalue, and that is the one which the steps follow."""
        w, radius = certificate.eigenvalues, certificate.eigenvalue_radius
        is_exact = scaled(scaled(w, -self.exponent), self.exponent) == w
        linked: Array = certificate.certified & is_exact & np.isfinite(radius)
        if self.pole is not None:
            linked &= [self.has_margin[k][columns] for k, columns in zip(rows, order, strict=True)]
        return linked

    def _sample(self, t: float, row: int, sides: list[Point], solved: Solved, k: int) -> Sample:
        proof, vectors = solved.certificate, solved.vectors[k]
        values, margin = scaled(proof.eigenvalues[k], -self.exponent), np.zeros(len(vectors))
        point = replace(sides[0], b=sides[1]) if len(sides) > 1 else sides[0]
        if self.pole is not None:
            point = shifted(sides[0], sides[1], self.pole)
            radii = scaled_above(proof.eigenvalue_radius[k], -self.exponent)
            values, margin = images(values, radii, self.pole)
            self.has_margin[row] = np.isfinite(margin)
        frame = build_frame(point, values, vectors, proof.basis[k], proof.cluster[k])
        frame = replace(frame, margin=np.where(np.isfinite(margin), margin, 0))
        return Sample(t, row, sides, vectors, frame)


def between(first: Point, last: Point, s: float, is_crowded: bool, workers: int | None) -> Frame:
    """At the exact point s of the exact segment. The proof of a step needs no certificate, which
    is made only for its bases where values touch. `is_crowded` says that they are likely to."""
    point = _inner_point(first, last, s)
    a, b = point.matrix, None if point.b is None else point.b.matrix
    if not is_crowded:
        w, v = homotopy_eig(a, b, certify=False, workers=workers)
        if is_clear(frame := build_frame(point, w, v, v, np.arange(len(w)))):
            return frame
    w, v = result = homotopy_eig(a, b, workers=workers)
    return build_frame(point, w, v, result.certificate.basis, result.certificate.cluster)


def _inner_point(first: Point, last: Point, s: float) -> Point:
    matrix = first.matrix + s * (last.matrix - first.matrix)
    rounding = 4 * UNIT_ROUNDOFF * (abs(first.matrix) + abs(last.matrix))  # of three operations
    error = up(np.maximum(first.error, last.error) + rounding, UNDERFLOW_FLOOR)
    b = None if first.b is None or last.b is None else _inner_point(first.b, last.b, s)
    return Point(matrix, error, np.maximum(first.size, last.size), b)
