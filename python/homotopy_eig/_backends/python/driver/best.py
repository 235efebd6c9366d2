"""The best result that the rungs have offered, and whether it is good enough."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...._numerics.rounding import underflow_unit
from ...interface import Request
from .. import policy
from ..certificate.labels import NormBounds
from ..certificate.transfer import with_discs
from ..linalg.types import largest_part
from ..prepare.exact_values import isolated_entries, shrink_to_known, structural_zeros
from ..prepare.pattern import Pattern
from ..problem import Problem
from ..result import Result


class Origin(NamedTuple):
    """How a result came about."""

    stable: bool = False  # its vectors are known to have small residuals
    doubted: bool = False  # its first pass may be less right than LAPACK


class Best:
    def __init__(
        self,
        problem: Problem,
        request: Request,
        pattern: Pattern,
        norm: NormBounds,
        goal: Callable[[], policy.Goal],
    ) -> None:
        self.problem, self.request, self.pattern, self.goal = problem, request, pattern, goal
        self.norm = norm
        self.result: Result | None = None
        self.origin = Origin()
        self.known: Result | None = None  # the discs of the diagonal blocks
        self.awaits_blocks = False  # those are still to come
        self.needs_bases = False  # every vector and basis is to have a radius
        self._has_values = False

    @property
    def has_values(self) -> bool:
        return self.result is not None and self._has_values

    @property
    def is_done(self) -> bool:
        return self.result is not None and self._has_values and not self._lacks_vectors(self.result)

    @property
    def has_several_clusters(self) -> bool:
        r = self.result
        return r is not None and self._has_values and bool((np.bincount(r.cluster) > 1).sum() > 1)

    @cached_property
    def zeros(self) -> int:
        """How often the pattern makes 0 an eigenvalue."""
        return structural_zeros(self.problem.a.values) if self.problem.is_plain_matrix else 0

    def offer(self, r: Result, origin: Origin) -> None:
        if self.problem.is_plain_matrix and self._take_exact_values(r, origin.doubted):
            origin = origin._replace(stable=False)
        if (known := self.known) is not None:
            # Discs that miss the goal by nearly as much are not worth the claims that they cost.
            suffices = self.problem.is_plain_matrix and self.meets_goal(r, origin.doubted)
            if not (suffices or self._missing(r) < policy.WORTH_CLAIMS * self._missing(known)):
                r, origin = with_discs(r, known, self.norm), Origin()
            r.rounds = max(r.rounds, known.rounds)
        has_values = known is not None or self.meets_goal(r, origin.doubted)
        if self.result and self._rank(self.result, self._has_values) < self._rank(r, has_values):
            return
        self.result, self.origin, self._has_values = r, origin, has_values

    def take_known(self, values: Result) -> None:
        before, self.result, self.known, self.needs_bases = self.result, None, values, True
        if before is not None:
            self.offer(before, self.origin)

    def meets_goal(self, r: Result, doubted: bool, count: int | None = None) -> bool:
        """Of the first `count` values, or of all."""
        goal = self.goal().doubted() if doubted and self.request.rtol is None else self.goal()
        return not goal.lacks_values(r)[:count].any()

    def _take_exact_values(self, r: Result, doubted: bool) -> bool:
        """Returns whether values have moved. Those of a cluster that meets the goal are left split,
        since they then keep independent vectors."""
        entries = isolated_entries(self.problem.a.values, self.pattern.form)
        moved, radius = shrink_to_known(entries, r, self.problem.is_real), r.eigenvalue_radius
        may_be_zero = ((radius > 0) & (largest_part(r.eigenvalues) <= radius)).any()
        if not may_be_zero or self.meets_goal(r, doubted):
            return moved
        return shrink_to_known(np.zeros(self.zeros, dtype=complex), r, False) or moved

    def _lacks_vectors(self, r: Result) -> bool:
        if not self.request.vectors:
            return False
        if (
            self.needs_bases
            and (r.basis_radius[r.least_modulus == 0] > policy.VECTOR_IN_DOUBLES).any()
        ):
            return True
        if self.request.rtol is not None:
            return bool(self.goal().lacks_vectors(r).any())
        modest = policy.Goal(vector_tolerance=policy.VECTOR_IN_DOUBLES)
        return self.needs_bases and bool(modest.lacks_vectors(r).any())

    def _missing(self, r: Result) -> float:
        """The bits by which the values miss the goal."""
        allowed = np.maximum(self.goal().tolerance(abs(r.eigenvalues)), underflow_unit())
        bits = np.fmin(np.log2(r.eigenvalue_radius / allowed), 2e3)
        return float(bits.sum(where=self.goal().lacks_values(r)))

    def _rank(self, r: Result, has_values: bool) -> tuple[bool, float, bool, int]:
        """Less is better. Values come first, unless the diagonal blocks will give them anyway."""
        bare = (r.basis_radius > policy.VECTOR_IN_DOUBLES).sum() + np.isinf(
            r.eigenvector_radius
        ).sum()
        missing = 0 if self.awaits_blocks else self._missing(r)
        return not has_values, missing, self._lacks_vectors(r), int(bare)
