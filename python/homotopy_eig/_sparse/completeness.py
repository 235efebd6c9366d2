"""Chooses the fences that prove a span to hold no eigenvalue but those found."""

import numpy as np

from .groups import Groups
from .policy import NARROW_GAP, OPEN_GAP, RELATIVE_GOAL, SPOILING
from .request import Span
from .windows import NEAR_REACHES, Counter, Fence, Window, fence_beyond, tight_distances

_EMPTY_SPACING = 2.0**-8  # of a span in which nothing is known: few values lie so near its ends
_NEAR_ATTEMPTS = 2  # one to learn what is missing, and one after the search for that


class Judge:
    def __init__(self, counter: Counter) -> None:
        self.counter = counter
        self.earlier: list[tuple[Fence, Fence]] = []

    def window(self, groups: Groups, span: Span, attempt: int) -> Window:
        """With fences in gaps outside the span.

        Those of an interval first stay as near as a count succeeds: all between them must be found.
        """
        for reach in NEAR_REACHES if all(span.is_firm) and attempt < _NEAR_ATTEMPTS else ():
            if (window := self._fenced(groups, span, attempt, reach)).missing is not None:
                return window
        return self._fenced(groups, span, attempt, OPEN_GAP)

    def _fenced(self, groups: Groups, span: Span, attempt: int, reach: float) -> Window:
        """Earlier fences serve again if they now suffice."""
        pencil = self.counter.pencil
        spacing = _spacing(groups, span)
        fresh = (
            fence_beyond(pencil, groups, span.low, -1, spacing, attempt, reach),
            fence_beyond(pencil, groups, span.high, 1, spacing, attempt, reach),
        )
        for old in self.earlier:
            covers = old[0].point <= span.low and span.high <= old[1].point
            is_clear = all(
                groups.clearance(fence.point) >= NARROW_GAP * groups.clearance(other.point)
                for fence, other in zip(old, fresh, strict=True)
            )
            if covers and is_clear and (window := self.counter.window(groups, *old)).missing == 0:
                return window
        self.earlier.append(fresh)
        return self.counter.window(groups, *fresh)

    def tight_window(self, groups: Groups, span: Span, is_last: bool) -> Window | None:
        """With fences just inside the span, so that it may end within a multiple eigenvalue.

        Fences that make a radius miss the goal are tried only as the last resort.
        """
        pencil = self.counter.pencil
        lower, upper = (
            tight_distances(pencil, groups, edge if np.isfinite(edge) else 0) for edge in span[:2]
        )
        for below, above in list(zip(lower, upper, strict=True))[: None if is_last else 2]:
            sides = zip(span[:2], (below, above), span.is_firm, strict=True)
            if any(_is_resolved(groups, edge, near) for edge, near, firm in sides if not firm):
                break
            low = Fence(span.low + (-below if span.is_firm[0] else below), below)
            high = Fence(span.high + (above if span.is_firm[1] else -above), above)
            if high.point < low.point:  # the span is one cluster
                low = high = Fence(span.low - below, below)
            if (window := self.counter.window(groups, low, high)).missing == 0:
                return window._replace(rim=(span.low - below, span.high + above))
        return None


def _is_resolved(groups: Groups, edge: float, distance: float) -> bool:
    """Whether the values so near an edge are plainly distinct. They must not pass for a tie."""
    near = abs(groups.w - edge) <= distance
    w, radius = groups.w[near], groups.radius[near]
    blur = np.maximum(SPOILING * (radius[1:] + radius[:-1]), RELATIVE_GOAL * abs(edge))
    return bool((np.diff(w) > blur).any())


def _spacing(groups: Groups, span: Span) -> float:
    """A guess at the distance from the last value found to the next."""
    w = groups.w[(groups.w >= span.low) & (groups.w <= span.high)]
    ends = [x for x in (span.low, span.high, *w) if np.isfinite(x)]
    extent = max(ends, default=0) - min(ends, default=0)
    return float(extent / (2 * len(w)) if len(w) else _EMPTY_SPACING * extent)
