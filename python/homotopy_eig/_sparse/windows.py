"""Counts at two fences, which show whether the groups between them are all that is there."""

import math
from typing import NamedTuple

import numpy as np

from .groups import Groups
from .inertia import Bound, count_negative
from .metric import Metric
from .pencil import Pencil
from .policy import NARROW_GAP

_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples avoid the round numbers at which pivots vanish
_MARGIN = 1 / 8  # of a fence's clearance, by which a count may move an eigenvalue
_CLUSTER = 2.0**10  # resolutions, below which a spacing tells nothing of the next eigenvalue
_WIDENING, _WIDENINGS = 16, 5  # from the goal to where the growth of pivots is harmless
NEAR_REACHES = [_CLUSTER * _WIDENING**step for step in range(_WIDENINGS - 1)]  # below OPEN_GAP


class Fence(NamedTuple):
    point: float
    clearance: float = np.inf  # the distance at which the nearest eigenvalue is expected


class Window(NamedTuple):
    """At most `missing` eigenvalues from `low` to `high` belong to no group. None if not proved.

    If that is 0, exactly `first` lie below `low`. The fences also place the groups in `rim`,
    which lie just outside, and may be parts of multiple eigenvalues.
    """

    low: float
    high: float
    first: int
    missing: int | None
    rim: tuple[float, float] = (np.inf, -np.inf)


class Counter:
    """Bounds on the number of eigenvalues below a point, each proved once."""

    def __init__(self, pencil: Pencil, metric: Metric) -> None:
        self.pencil, self.metric = pencil, metric
        self.known: dict[tuple[float, Bound], int | None] = {}
        self.lacks_memory = metric.lacks_memory

    def below(self, fence: Fence, bound: Bound) -> int | None:
        if math.isinf(fence.point):
            return self.pencil.finite if fence.point > 0 else 0
        if (key := (fence.point, bound)) not in self.known and not self.lacks_memory:
            margin = _MARGIN * fence.clearance / self.metric.stretch**2
            try:
                shifted = self.pencil.stiffness.shifted(fence.point, self.pencil.mass)
                count = count_negative(shifted, bound, margin)
                self.known[key] = None if count is None else count - self.metric.negative
            except MemoryError:
                self.lacks_memory = True
        return self.known.get(key)

    def window(self, groups: Groups, low: Fence, high: Fence) -> Window:
        """One count is enough where no eigenvalue lies beyond the other fence."""
        if min(groups.clearance(low.point), groups.clearance(high.point)) <= 0:
            return Window(low.point, high.point, 0, None)
        found, finite = len(groups.between(low.point, high.point)), self.pencil.finite
        if (groups.w < low.point).any() and not (groups.w > high.point).any():
            if (first := self.below(low, Bound.AT_LEAST)) == finite - found:
                return Window(low.point, np.inf, finite - found, 0)
        elif self.below(high, Bound.AT_MOST) == found:
            return Window(-np.inf, high.point, 0, 0)
        first, last = self.below(low, Bound.AT_LEAST), self.below(high, Bound.AT_MOST)
        if first is None or last is None:
            return Window(low.point, high.point, 0, None)
        return Window(low.point, high.point, first, last - first - found)


def fence_beyond(
    pencil: Pencil,
    groups: Groups,
    edge: float,
    side: int,
    spacing: float,
    attempt: int,
    reach: float,
) -> Fence:
    """In the first fair gap above the edge, or below for side -1. Each attempt has its own point.

    Where the groups end, the next eigenvalue is expected at the distance `spacing`. If that is
    too small to tell anything, `reach` resolutions take its place.
    """
    if math.isinf(edge):
        return Fence(edge)
    near, far = (groups.low, groups.high) if side > 0 else (-groups.high[::-1], -groups.low[::-1])
    ahead, resolution = far >= side * edge, pencil.resolution(edge)
    starts = np.concatenate([[side * edge], far[ahead]])
    if spacing <= _CLUSTER * resolution:
        spacing = reach * resolution * 4**attempt
    # A far wider gap than the others may lie between two searches, and be full of eigenvalues.
    gaps = near[1:] - far[:-1]
    gaps = np.sort(gaps[gaps > _CLUSTER * resolution])
    spacing = max(spacing, *gaps[(len(gaps) - 1) // 2 :][:1], 0)
    widths = np.minimum(np.append(near[ahead], np.inf) - starts, spacing)
    widest = widths[:-1].max(initial=0)
    first = (widths > max(4 * resolution, NARROW_GAP * widest)).argmax()
    start, width = starts[first], widths[first]
    share = 1 / 4 + (attempt + 1) * _GOLDEN % 1 / 2
    return Fence(float(side * (start + share * width)), float(width / 4))


def tight_distances(pencil: Pencil, groups: Groups, point: float) -> list[float]:
    """Growing distances for a fence beside an eigenvalue. The least that works is its radius.

    The first is near the resolution, the second just meets the goal, and the others miss it.
    """
    holds = (groups.low <= point) & (point <= groups.high)
    extent = float((groups.high - groups.low)[holds].max(initial=0))
    least = max(_WIDENING * pencil.resolution(point), 2 * extent) / _GOLDEN
    fair = max(_GOLDEN * float(pencil.goal(np.array(point))), 2 * least)
    return [least, *(fair * _WIDENING**step for step in range(_WIDENINGS))]
