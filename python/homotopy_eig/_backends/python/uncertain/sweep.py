"""Covers the edge with discs, and halves the worst until no more is to be gained.
See docs/questions-proof.md, "Margins entry by entry"."""

import heapq
import itertools
import math

import numpy as np

from ...._numerics.rounding import down, up
from ...._types import Array
from ..linalg.spectral_norm import spectral_norm_above
from ..linalg.types import product_flops
from ..policy import LEAST_BUDGET
from .box import Box
from .edge import Edge
from .tolerance import Island, island, levels_near

_NEAR_ENOUGH = 1 - 2.0**-6  # of the least level of a single point
_LEAST_DISCS, _MOST_DISCS = 32, 1500  # whatever the order
_ISLAND_COST = 8  # in discs


class Sweep:
    """No level above `target` is sought. With `pairs`, which are about the eigenvalues and vectors
    of a real centre, the level is for real errors."""

    def __init__(
        self, box: Box, radius: Array, edge: Edge, pairs: tuple[Array, Array] | None, target: float
    ) -> None:
        self.box, self.radius, self.edge, self.pairs, self.target = box, radius, edge, pairs, target
        self.norm = spectral_norm_above(box.a.centre) + spectral_norm_above(box.a.error)
        self.radius_norm = spectral_norm_above(radius)
        self.islands: dict[int, Island | None] = {}
        affordable = LEAST_BUDGET / product_flops(np.array(1j), len(radius))
        self.discs = np.clip(affordable, _LEAST_DISCS, _MOST_DISCS)

    def level(self) -> float:
        """Up to this t, no matrix within t R has an eigenvalue on the edge."""
        far = 2 * (self.norm + abs(self.edge.centre))
        ends = [0, math.pi] if self.edge.is_circle else [0, far, math.inf]
        pieces = list(itertools.pairwise(ends))
        if not (np.isrealobj(self.box.a.centre) and self.edge.is_symmetric):
            pieces += [(-high, -low) for low, high in pieces]
        heap = sorted((self._piece(*piece), *piece) for piece in pieces)
        while self.discs > 0 and heap[0][0] < _NEAR_ENOUGH * self.target:
            _, low, high = heapq.heappop(heap)
            middle = (
                2 * low if high == math.inf else 2 * high if low == -math.inf else (low + high) / 2
            )
            for piece in (low, middle), (middle, high):
                heapq.heappush(heap, (self._piece(*piece), *piece))
        return heap[0][0]

    def _piece(self, low: float, high: float) -> float:
        """The level of the edge between two places."""
        self.discs -= 1
        if math.isinf(high - low):  # every eigenvalue has |z| <= |A| + t |R|, and there |z| >= |s|
            return max(
                float(down((down(min(abs(low), abs(high))) - up(self.norm)) / self.radius_norm)), 0
            )
        s, edge = (low + high) / 2, self.edge
        reach = edge.reach(s, max(high - s, s - low))
        z = edge.at(s)
        if (inland := self._inland(z, reach)) >= _NEAR_ENOUGH * self.target:
            return inland
        level, at_point = levels_near(self.box, self.radius, z, reach)
        if self.pairs is not None and 0 < at_point < _NEAR_ENOUGH * self.target:
            self._add_island(*self.pairs, z)
        self.target = min(self.target, max(at_point, self._inland(z, 0)))
        return max(level, self._inland(z, reach))

    def _add_island(self, w: Array, v: Array, z: complex) -> None:
        """About the eigenvalue that is nearest to z."""
        if (k := int(abs(w - z).argmin())) not in self.islands:
            nearest = self.edge.at(float(self.edge.place(w[k])))
            low = levels_near(self.box, self.radius, nearest, 0)[1] / 2  # it should reach this
            pair = complex(w[k]), v[:, k]
            self.islands[k] = island(self.box, self.radius, self.edge, *pair, low, self.target)
            self.discs -= _ISLAND_COST

    def _inland(self, z: complex, reach: float) -> float:
        return max([x.level for x in self.islands.values() if x and x.holds(z, reach)], default=0.0)
