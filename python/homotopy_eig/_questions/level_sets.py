"""The least singular value of A - z along the edge, by level sets (Byers; Boyd and Balakrishnan).
See docs/questions-proof.md, "The margin in norm"."""

import math
from typing import NamedTuple

import numpy as np

from .._backends.python.certificate.residual import enclose_residual
from .._backends.python.subspace.stein import avoids_circle
from .._backends.python.uncertain.box import Side, covered
from .._backends.python.uncertain.edge import Edge
from .._input.operand import Operand
from .._numerics.rounding import UNIT_ROUNDOFF, down, norm_above
from .._regions import Disc, HalfPlane
from .._types import Array
from .least_singular import least_singular
from .settle import settled
from .sides import Sides, find_sides

_STARTS = 4  # eigenvalues, beside which the search begins
_GAP = 2.0**-11  # between the best value and the level: half of the 0.1% that is promised
_MOST_LEVELS = 40  # they converge quadratically, and a dozen more may widen the gap
_MOST_VAGUE = 32  # of the values with wide discs, those nearest to the edge
RESOLVED = 1e-10  # of the norm. A smaller margin is not worth more digits.


class Best(NamedTuple):
    value: float
    place: float
    vector: Array


def _settled(a: Operand, b: Operand | None, region: Disc | HalfPlane, sides: Sides) -> Sides | None:
    """None if the edge is proved free without a count."""
    if b is not None and sides.is_vague and avoids_circle(a.values, b.values):
        return None
    return settled(a, b, region, sides)


class LevelSets:
    def __init__(self, a: Side, edge: Edge) -> None:
        self.a, self.edge, n = a, edge, len(a.centre)
        self.is_mirrored = np.isrealobj(a.centre) and edge.is_symmetric
        # In these coordinates the edge is the imaginary axis, or a circle about 0.
        moved = (a.centre - edge.centre * np.eye(n)) * edge.normal.conjugate()
        moved[abs(moved) < UNIT_ROUNDOFF * edge.radius / n] = 0  # or eigenvalues may overflow
        self.moved = moved.real if self.is_mirrored else moved
        turned = 0 if edge.is_symmetric or edge.is_circle else norm_above(moved)
        shifted = abs(moved.diagonal()).max() + abs(edge.centre) + edge.radius
        self.error = float(covered(norm_above(a.error) + 8 * UNIT_ROUNDOFF * (turned + shifted)))
        self.resolved = RESOLVED * norm_above(a.centre, 0).max() / math.sqrt(n)

    def enclose(self, w: Array) -> tuple[float, float, complex]:
        """The least and the most, and the point of the latter. w has about the eigenvalues."""
        edge = self.edge
        w = w[w.imag >= 0] if self.is_mirrored else w
        nearest = w[np.argsort(abs(edge.depth(w)), kind="stable")[:_STARTS]]
        best, gap = self._best([0, *[math.pi] * edge.is_circle, *edge.place(nearest)]), _GAP
        least = 0.0
        for _ in range(_MOST_LEVELS):
            if (level := best.value * (1 - gap)) <= max(self.error, UNIT_ROUNDOFF):
                break
            sides = None
            if (problem := self._level_problem(level)) is not None:
                sides = find_sides(*problem)
                found = self._best(self._middles(sides)) if sides.unplaced.any() else best
                if found.value < best.value * (1 - gap / 2):
                    best = found
                    continue
                if level > self.resolved:
                    sides = _settled(*problem, sides)
            if sides is None or not sides.unplaced.any():
                if self._at_one_point() > level:  # and so everywhere
                    least = float(down(level - self.error))
                break
            if sides.is_vague:
                break
            gap *= 4
        return least, self._most(best), edge.at(best.place)

    def _best(self, places: list[float]) -> Best:
        places = np.unique(np.abs(places) if self.is_mirrored else places).tolist()
        found = [(least_singular(self.a.centre, self.edge.at(s)), s) for s in places]
        triple, place = min(found, key=lambda pair: pair[0].value)
        return Best(triple.value, place, triple.right)

    def _middles(self, sides: Sides) -> list[float]:
        """Of the stretches between the places where the level may be a singular value."""
        w = np.nan_to_num(sides.proof.eigenvalues[sides.unplaced])
        if sides.is_vague:  # most discs meet the edge only because they are wide
            w = w[np.argsort(abs(abs(w) - 1 if self.edge.is_circle else w.real))[:_MOST_VAGUE]]
        ends = np.sort(np.angle(w) if self.edge.is_circle else w.imag)
        ends = np.append(ends, ends[0] + 2 * math.pi) if self.edge.is_circle else ends
        middles = (ends[:-1] + ends[1:]) / 2 if len(ends) > 1 else ends
        return list(middles[middles >= min(middles.max(), 0)] if self.is_mirrored else middles)

    def _level_problem(
        self, level: float
    ) -> tuple[Operand, Operand | None, Disc | HalfPlane] | None:
        """It has an eigenvalue on its region's edge wherever the level is a singular value on ours.
        None if our edge is one point."""
        a, one, radius = self.moved, np.eye(len(self.moved)), self.edge.radius
        if not self.edge.is_circle:
            return (
                Operand(np.block([[a, -level * one], [level * one, -a.conj().T]])),
                None,
                HalfPlane(),
            )
        first = np.block([[a, -level * one], [0 * one, radius * one]])
        second = np.block([[radius * one, 0 * one], [-level * one, a.conj().T]])
        return (Operand(first), Operand(second), Disc()) if radius else None

    def _at_one_point(self) -> float:
        """At most the least singular value somewhere on the edge. Along a line it has no bound."""
        if not self.edge.is_circle:
            return math.inf
        m = self.moved - self.edge.radius * np.eye(len(self.moved))
        proof = find_sides(Operand(np.block([[0 * m, m], [m.conj().T, 0 * m]])), None, Disc()).proof
        return float(np.nan_to_num((down(abs(proof.eigenvalues)) - proof.eigenvalue_radius).min()))

    def _most(self, best: Best) -> float:
        """A - r v^H / v^H v has the eigenvalue z, where r = (A - z) v."""
        v, z = best.vector[:, None], np.array([self.edge.at(best.place)])
        residual = enclose_residual(Operand(self.a.centre, self.a.error), z, v)
        size = (norm_above(residual.centre) + residual.error[0]) / down(np.linalg.norm(v))
        return float(covered(size + self.edge.error(best.place)))
