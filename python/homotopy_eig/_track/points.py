"""The solved matrices of a path: the samples, and points on the segments between them."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._api.eig import homotopy_eig
from .._api.options import check_options
from .._api.solve import solve_by_backend, take_matrix
from .._certificate import Certificate
from .._input.operand import is_single, to_double
from .._numerics.rounding import (
    UNDERFLOW_FLOOR,
    UNIT_ROUNDOFF,
    exponent_above,
    scaled,
    underflow_unit,
    up,
)
from .._result import EigResult
from .._types import Array
from .family import Family
from .frame import Frame, Point, build_frame

# Entries solved in one call: enough to share among threads, and few enough for a progress bar.
_CHUNK = 2**17
# An entry is taken to be rounded like the largest of its kind on the path, as it is if it came from
# a cancellation, unless that exceeds the neighbouring samples' by more than this factor.
_CANCELLATION = 1024
# Where a function is compared with its segment: off the centre, where odd terms vanish.
_PROBES = 0.29, 0.68
# A function is first probed in this many segments, since its samples may all be 0.
_SCOUTS = 8
# A function within this many of its rounding errors of the segment is straight.
_STRAIGHT = 16


class Sample(NamedTuple):
    t: float
    certificate: Certificate
    vectors: Array  # those that the certificate is about
    frame: Frame


class Points:
    def __init__(self, family: Family) -> None:
        self.family = family
        seen = family.matrices + self._scouts()
        self.exponent = max((int(exponent_above(_double(a))) for a in seen if a.any()), default=0)
        first = self._scaled(seen[0])
        self.peak = functools.reduce(np.maximum, (abs(self._scaled(a)) for a in seen))
        self.extent = max(abs(self._scaled(a) - first).max() for a in seen)
        is_short = any(a.dtype.kind in "fc" and is_single(a) for a in seen)
        self.epsilon = float(np.finfo(np.float32 if is_short else np.float64).eps)

    def _scouts(self) -> list[Array]:
        family, t = self.family, self.family.t.tolist()
        segments = range(0, len(t) - 1, len(t) // _SCOUTS + 1) if family.function else ()
        return [family.at(self.parameter(t[k], t[k + 1], _PROBES[0])) for k in segments]

    def _scaled(self, a: Array) -> Array:
        return scaled(_double(a), -self.exponent)

    def parameter(self, start: float, end: float, s: float) -> float:
        t = self.family.representable((1 - s) * start + s * end)
        return min(max(t, min(start, end)), max(start, end))

    def given(self) -> Iterator[Sample]:
        matrices = self.family.matrices
        for k, solved in enumerate(_solve_all(matrices)):
            near = np.max([abs(self._scaled(a)) for a in matrices[max(k - 1, 0) : k + 2]], axis=0)
            size = np.minimum(self.peak, _CANCELLATION * near)
            yield self._sample(float(self.family.t[k]), matrices[k], solved, size)

    def added(self, t: float, first: Point, last: Point) -> Sample:
        a = self.family.at(t)
        size = np.max([first.size, last.size, abs(self._scaled(a))], axis=0)
        return self._sample(t, a, next(_solve_all([a])), size)

    def _sample(self, t: float, a: Array, solved: EigResult, size: Array) -> Sample:
        values, lost, _ = to_double(a, "path")
        # Scaling is exact but for underflow, and flush-to-zero may lose subnormal entries.
        error = (0 if lost is None else lost) + np.full(a.shape, underflow_unit())
        error = up(scaled(error, -self.exponent), UNDERFLOW_FLOOR)
        point = Point(scaled(values, -self.exponent), error, size)
        assert solved.certificate is not None
        frame = build_frame(point, solved, self.exponent)
        return Sample(t, solved.certificate, solved.eigenvectors, frame)

    def bends(self, start: Sample, end: Sample) -> list[Array]:
        """The function less its segment at the probes, over s (1 - s). Empty if it is straight."""
        first, last, bends = start.frame.point, end.frame.point, []
        noise = _STRAIGHT * self.epsilon * np.maximum(first.size, last.size)
        for probe in _PROBES if self.family.function else ():
            t = self.parameter(start.t, end.t, probe)
            if t not in (start.t, end.t):
                s = (t - start.t) / (end.t - start.t)
                off = self._scaled(self.family.at(t)) - ((1 - s) * first.matrix + s * last.matrix)
                if (abs(off) > noise).any():
                    bends.append(off / (s * (1 - s)))
        return bends


def between(first: Point, last: Point, s: float) -> Frame:
    """At the exact point s of the exact segment."""
    matrix = first.matrix + s * (last.matrix - first.matrix)
    rounding = 4 * UNIT_ROUNDOFF * (abs(first.matrix) + abs(last.matrix))  # of three operations
    error = up(np.maximum(first.error, last.error) + rounding, UNDERFLOW_FLOOR)
    point = Point(matrix, error, np.maximum(first.size, last.size))
    return build_frame(point, homotopy_eig(matrix), 0)


def _double(a: Array) -> Array:
    return to_double(a, "path").values


def _solve_all(matrices: list[Array]) -> Iterator[EigResult]:
    """In double precision. Only matrices of one type are stacked, so that none is rounded."""
    options = check_options(False, True, True, "auto", "auto", None, None)
    count = max(_CHUNK // matrices[0].size, 1)
    for _, alike in itertools.groupby(matrices, key=lambda a: a.dtype):
        while chunk := list(itertools.islice(alike, count)):
            solved = solve_by_backend(to_double(np.stack(chunk), "path"), options)
            yield from (take_matrix(solved, (k,)) for k in range(len(chunk)))
