"""Looks for a corner of the box at which an eigenvalue has crossed the edge, and proves that."""

import math
from typing import NamedTuple

import numpy as np

from .._api.eig import homotopy_eigvals
from .._backends.python.uncertain.edge import Edge
from .._input.operand import Operand
from .._numerics.rounding import underflow_unit, up
from .._regions import Count, Disc, HalfPlane
from .._types import Array
from .least_singular import least_singular
from .settle import settled
from .sides import find_sides

# Of the matrix's largest entry, for the radius's: rounding hides less, and more hides the matrix.
LEAST_LEVEL, MOST_LEVEL = 2.0**-48, 2.0**48
_MOST_VALUES = 24  # of those nearest to the edge, whose slopes are compared
_MOST_STARTS = 4  # of the steepest, which are followed
_MOST_TURNS = 6  # to the signs that the slopes have on the way
_PRECISION = 1 + 2.0**-10  # of a crossing
_OVERSHOOTS = 1 + 2.0**-12, 1 + 2.0**-6, 1.25, 4  # until the discs are clear of the edge


class Corner(NamedTuple):
    level: float
    signs: Array
    point: complex


class Search:
    """Nothing here is a proof. The entries of the matrix and the radius are below 1."""

    def __init__(self, a: Array, radius: Array, edge: Edge, w: Array, least: float) -> None:
        self.a, self.radius, self.edge, self.w = a, radius, edge, w
        self.inside, self.least = (edge.depth(w) > 0).sum(), max(least, LEAST_LEVEL)

    def corner(self, weakest: complex, both_ways: bool) -> Corner | None:
        """`weakest` is the point of the edge that a complex perturbation reaches first."""
        w = self.w[self.w.imag >= 0] if np.isrealobj(self.a) and self.edge.is_symmetric else self.w
        nearest = w[np.argsort(abs(self.edge.depth(w)), kind="stable")[:_MOST_VALUES]]
        steepest = sorted((self._slopes(self.a, z) for z in nearest), key=lambda pair: pair[0])
        _, left, right = least_singular(self.a, weakest)
        starts = [signs for _, signs in steepest[:_MOST_STARTS]]
        starts.append(self._signs(-np.outer(left, right.conj())))
        best = None
        for signs in starts + [-signs for signs in starts] * both_ways:
            best = self._improved(signs, best)
        return best

    def _signs(self, wanted: Array) -> Array:
        return np.sign(wanted.real) if np.isrealobj(self.a) else np.exp(1j * np.angle(wanted))

    def _slopes(self, a: Array, z: complex) -> tuple[float, Array]:
        """The level at which the eigenvalue z reaches the edge to first order, and the signs."""
        _, y, x = least_singular(a, z)
        overlap = np.vdot(y, x)
        wanted = np.outer(y, x.conj()) * self.edge.towards(z) * np.exp(1j * np.angle(overlap))
        signs = self._signs(wanted)
        rate = (self.radius * (signs.conj() * wanted).real).sum()
        return float(
            np.nan_to_num(abs(self.edge.depth(np.array(z)) * overlap) / rate, nan=math.inf)
        ), signs

    def _values(self, t: float, signs: Array) -> tuple[bool, complex]:
        """Whether the count has changed, and the eigenvalue that is nearest to the edge."""
        w = homotopy_eigvals(self.a + t * signs * self.radius)
        depth = self.edge.depth(w)
        return (depth > 0).sum() != self.inside, complex(w[abs(depth).argmin()])

    def _improved(self, signs: Array, best: Corner | None) -> Corner | None:
        for _ in range(_MOST_TURNS):
            found = self._crossing(signs, MOST_LEVEL if best is None else best.level / _PRECISION)
            if (best := found[1] or best) is None:
                break
            t = found[0] if found[1] else best.level / _PRECISION
            turned = self._slopes(self.a + t * signs * self.radius, self._values(t, signs)[1])[1]
            if abs((turned - signs) * self.radius).max() < (_PRECISION - 1) * self.radius.max():
                break
            signs = turned
        return best

    def _crossing(self, signs: Array, limit: float) -> tuple[float, Corner | None]:
        """A level just short of the first crossing below the limit, and the corner beyond it."""
        low = high = min(self.least, limit)
        while not (found := self._values(high, signs))[0]:
            if high >= limit:
                return high, None
            # The steps grow, since a crossing far above the proved level is seldom there at all.
            low, high = high, min(high * max(2, math.sqrt(high / self.least)), limit)
        while high > _PRECISION * low:
            if (tried := self._values(middle := math.sqrt(low * high), signs))[0]:
                high, found = middle, tried
            else:
                low = middle
        return low, Corner(high, signs, self.edge.at(float(self.edge.place(np.array(found[1])))))


def proved_level(
    a: Operand, radius: Array, region: Disc | HalfPlane, count: Count, t: float, signs: Array
) -> float:
    """About t, if two matrices within that level have different counts, and otherwise inf.

    One between them then has an eigenvalue on the edge. `count` is that of `a`, and all is in the
    caller's units.
    """

    def corner(t: float) -> tuple[Count, float]:
        values = a.values + t * signs * radius
        if not np.isfinite(values).all():
            return Count(0, len(values)), math.inf
        change = abs(values - a.values) + underflow_unit()
        level = up((change / radius).max(where=radius > 0, initial=0), underflow_unit())
        moved = a._replace(values=values)
        return settled(moved, None, region, find_sides(moved, None, region)).proved_count, float(
            level
        )

    for overshoot in _OVERSHOOTS:
        first, level = corner(overshoot * t)
        second, other = (count, 0) if count.least == count.most else corner(-overshoot * t)
        if first.most < second.least or second.most < first.least:
            return max(level, other)
    return math.inf
