"""Radii that are true together. See docs/questions-proof.md, "One pairing".

Along A + t Delta the eigenvalues move continuously. Path j starts at the eigenvalue that the
certificate of A pairs with w_j, and the least of several bounds on that path is a bound too.
"""

import numpy as np

from ...._numerics.discs import label_components, may_overlap
from ...._numerics.rounding import underflow_unit, up
from ...._types import Array


def components(w: Array, radius: Array) -> Array:
    return label_components(may_overlap(w, radius, w, radius))


def within_components(w: Array, radius: Array, labels: Array) -> Array:
    """How far each path gets, if the discs always hold all eigenvalues and each holds the start of
    its path. A path cannot leave its component."""
    together = labels[:, None] == labels
    farthest = np.where(together, abs(w[:, None] - w) + radius, 0).max(axis=1)
    reach = np.where(np.isnan(farthest), np.inf, up(farthest, 2 * underflow_unit()))
    return np.where(together.sum(axis=1) == 1, radius, reach)


class Pairing:
    """Radii of the paths, of which some groups take those of another pairing, whole."""

    def __init__(self, start: Array) -> None:
        n = len(start)
        self.start = start  # at least the distance of each path's start from its value
        self.radius = np.full(n, np.inf)
        self.simple = np.zeros(n, dtype=bool)  # the disc holds one eigenvalue
        self.vector_radius = np.full(n, np.inf)  # of that eigenvalue
        self.group = np.arange(n)  # within a group the eigenvalues may have changed places

    def bound(self, radius: Array) -> None:
        """Each disc holds its path. No group may have been exchanged yet."""
        self.radius = np.fmin(self.radius, radius)

    def bound_by_union(self, w: Array, radius: Array) -> None:
        """The discs hold all eigenvalues between them."""
        radius = np.maximum(radius, self.start)
        self.bound(within_components(w, radius, components(w, radius)))

    def is_gain(self, members: Array, radius: Array) -> bool:
        return bool(np.hypot.reduce(radius[members]) <= np.hypot.reduce(self.radius[members]))

    def exchange(self, members: Array, radius: Array) -> bool:
        """The ends of these paths also pair off within `radius`. That is taken unless it cuts an
        earlier group."""
        if np.isin(self.group, self.group[members]).sum() > len(members):
            return False
        self.radius[members], self.simple[members] = radius[members], False
        self.vector_radius[members], self.group[members] = np.inf, members[0]
        return True
