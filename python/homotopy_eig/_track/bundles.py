"""Gives up telling apart branches that stay so close that the steps would have no end."""

import numpy as np

from .._types import Array
from .labels import components, crowds, spread, together

# Passing the narrowest avoided crossing or exceptional point takes fewer failed steps than this.
_PATIENCE = 128
# A bundle is this many times narrower than its distance from the other values.
_SEPARATION = 100
# It is untied when it has grown by this factor.
_GROWTH = 16


class Bundles:
    def __init__(self, n: int) -> None:
        self.failures = np.zeros(n, dtype=int)
        self.nearest = np.full(n, np.inf)  # each branch's least gap since its count began
        self.tied: list[tuple[Array, float]] = []  # members, and the spread that unties them

    def labels(self, others: Array) -> Array:
        """The bundles, joined with another partition."""
        if not self.tied:
            return others
        linked = together(others)
        for members, _ in self.tied:
            linked[members[0], members] = True
        return components(linked)

    def blame(self, failed: Array, values: Array, groups: Array) -> None:
        """Counts a failed step, and ties a branch that fails too often to its close neighbours."""
        self.failures += failed
        for i in np.flatnonzero(self.failures > _PATIENCE):
            if not self.failures[i]:
                continue
            self.failures[i] = 0
            distance = np.where(groups == groups[i], 0, abs(values - values[i]))
            ranked = np.append(np.sort(distance), abs(values).max())
            jumps = (ranked[:-1] > 0) & (ranked[1:] > _SEPARATION * ranked[:-1])
            if jumps.any():
                members = np.flatnonzero(distance <= ranked[jumps.argmax()])
                self.tied.append((members, _GROWTH * spread(values[members])))
                self.failures[members] = 0

    def forgive(self, values: Array) -> None:
        """A branch that has left its neighbours far behind starts anew at the next meeting."""
        counted = np.flatnonzero(self.failures)
        gaps = abs(values[counted, None] - values)
        gaps[np.arange(len(counted)), counted] = np.inf
        gap = gaps.min(axis=1, initial=np.inf)
        self.nearest[counted] = np.minimum(self.nearest[counted], gap)
        self.failures[counted[gap > _SEPARATION * self.nearest[counted]]] = 0
        self.nearest[self.failures == 0] = np.inf

    def untie(self, values: Array) -> None:
        self.tied = [tie for tie in self.tied if spread(values[tie[0]]) <= tie[1]]


def lasting_sets(before: Array, after: Array) -> Array:
    """Labels of the branches that touch at both ends of a segment."""
    if not crowds(before):
        return before
    return components(together(before) & together(after))
