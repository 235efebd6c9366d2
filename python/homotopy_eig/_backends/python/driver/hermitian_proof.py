"""Rung 1 for a Hermitian or definite problem: proves its pairs in doubles, and improves them for as
long as that brings the goal nearer. See docs/hermitian.md, "The bounds"."""

import numpy as np

from ...._numerics.pairs import EPSILON, stability_limit
from ...._numerics.rounding import abs2, rounds_to_nearest
from ...._types import Array
from ...interface import Request
from .. import policy
from ..certificate.enclosure import KEEPS_ORTHOGONAL
from ..certificate.frame import Frame
from ..certificate.hermitian import enclose_hermitian
from ..certificate.projection import Projection, project
from ..certificate.subspaces import Unscaling
from ..homotopy.context import Context
from ..linalg.eigenpairs import Eigenpairs
from ..prepare.coordinates import Coordinates
from ..publish.doubles import DoubleProof, applies
from ..publish.values import Facts
from ..refinement.hermitian_pairs import improved_pairs
from ..result import Result

_LARGEST = 2.0**120  # of a square, as for any similarity


class HermitianProof:
    def __init__(self, c: Coordinates, facts: Facts, request: Request, goal: policy.Goal) -> None:
        self.c, self.facts, self.request, self.goal = c, facts, request, goal
        self.d = Unscaling(c.scaling.columns)
        self.result: Result | None = None
        self.is_definite = False  # B is proved to be so
        self.is_stable = False  # the residuals are small in the caller's coordinates

    def run(self, start: Eigenpairs, context: Context) -> None:
        """The values ascend, and the vectors have about length 1 in the metric."""
        w, v, before = start.values.real, start.vectors, np.inf
        for _ in range(policy.MOST_HERMITIAN_PASSES):
            if not (rounds_to_nearest() and abs2(v).sum() + w @ w < _LARGEST):
                return
            if (p := project(self.c.scaled, w, v)) is None:
                return
            self.is_definite = True
            if not (applies(self.c) and 0 < (removable := self._prove(w, v, p)) <= before / 2):
                return
            if (better := improved_pairs(w, v, p, context)) is None:
                return
            (w, v), before = better, removable

    def _prove(self, w: Array, v: Array, p: Projection) -> float:
        """Returns what better pairs could remove of the residuals in the goal's way."""
        c, request, goal, lengths = self.c, self.request, self.goal, self.d.lengths(v)
        enclosure, removable = enclose_hermitian(
            Frame(c.scaled, self.d.exponents[:, 0]), w, v, p, lengths
        )
        if enclosure is None:
            return float(removable.sum())
        proof = DoubleProof(c, self.facts, Eigenpairs(w + 0j, v), enclosure=enclosure)
        if (r := proof.publish(True, False)) is None:
            return 0
        # The step's square, which a skew basis makes large, is what is left of the orthogonality.
        is_skew = np.linalg.norm(p.skew) > KEEPS_ORTHOGONAL
        is_unstable = is_skew | (removable > self._stable_residuals(w, lengths))
        self.result, self.is_stable = r, not is_unstable.any()
        lacks = goal.lacks_values(r)
        if (lacks & ~goal.is_met(r.eigenvalues, np.ldexp(p.error, c.exponent), 0)).any():
            return 0  # the rounds must come anyway
        is_cheap = len(w) <= policy.CHEAP_ORDER
        if request.vectors and (c.scaled.b is not None or request.rtol is not None or is_cheap):
            tolerance = policy.VECTOR_IN_DOUBLES if request.rtol is None else goal.vector_tolerance
            lacks |= r.basis_radius > tolerance
        lacks &= removable > p.error + 4 * EPSILON * abs(w) * ~r.certified
        return float(removable[lacks | is_unstable].sum())

    def _stable_residuals(self, w: Array, lengths: Array) -> Array | float:
        """Residuals in the metric that make the pairs backward stable in the caller's coordinates,
        where |r| <= |B|^(1/2) times that. A matrix's step only makes its pairs better."""
        if self.c.scaled.b is None:
            return np.inf
        least = self.d.above.min()
        weights = least / self.d.above
        a, b = (
            np.linalg.norm(x.values * weights * weights.T)
            for x in (self.c.scaled.a, self.c.scaled.b)
        )
        allowed: Array = stability_limit(len(w)) / (least * np.sqrt(b)) * (a + b * abs(w)) * lengths
        return allowed + 2.0**-400
