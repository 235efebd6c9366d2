"""The general way of one problem: its pattern, a first pass, rounds, and stable vectors."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._numerics.pairs import EPSILON
from ..._numerics.rounding import scaled, scaled_above, underflow_unit
from ..interface import Request, Status, Stop
from .certificate.labels import (
    NormBounds,
    barely_up,
    cluster_labels,
    flag_approximate,
    label_clusters,
)
from .certificate.subspaces import Unscaling
from .certificate.substitution import bound_by_substitution
from .certificate.transfer import with_discs
from .goal import (
    CHEAP_ORDER,
    DEAR_ORDER,
    NEGLIGIBLE,
    SIX_DIGITS,
    VECTOR_IN_DOUBLES,
    Goal,
    first_pass_flops,
    make_goal,
    may_have_lost_digits,
)
from .homotopy.context import Context
from .homotopy.solve import Solution
from .linalg.eigenpairs import Layout
from .linalg.equilibrate import scale_of_parts
from .linalg.rescaling import Rescaling
from .linalg.types import LARGEST
from .problem import Problem, may_be_nonzero
from .result import Result, UnsolvedError, unproved_result
from .rounds.blocks import find_pattern, take_exact_values, values_by_blocks
from .rounds.coordinates import Coordinates
from .rounds.first_pass import (
    Start,
    has_doubtful_scaling,
    start_definite,
    start_matrix,
    start_pencil,
    start_solved,
    starting_basis,
)
from .rounds.publish_round import Facts, overflowed, publish_columns
from .rounds.repair import repair_vectors
from .rounds.rounds import Rounds

# The operations that a reducible problem may spend on its vectors, and on the bases of clusters.
_FOR_VECTORS, _FOR_BASES = 3e7, 2e9


class Earlier(NamedTuple):
    """What has been done to a matrix before."""

    rescaling: Rescaling | None = None
    solution: Solution | None = None
    result: Result | None = None  # of that solution, with a certificate


def rounding_of(problem: Problem, factor: float = 1.0) -> float:
    """factor eps |A|_F, over |B|_F for a pencil."""
    a = NormBounds(problem.a)
    ratio, exponent = a.above, a.exponent
    if problem.b is not None:
        b = NormBounds(problem.b)
        ratio, exponent = ratio / max(b.above, 0.5), exponent - b.exponent
    return float(np.ldexp(factor * EPSILON * ratio, exponent))


class ProblemSolver:
    def __init__(
        self, problem: Problem, request: Request, earlier: Earlier, context: Context
    ) -> None:
        self.problem, self.request, self.earlier, self.context = problem, request, earlier, context
        if (pattern := find_pattern(problem)) is None:
            raise UnsolvedError(Status.NOT_DEFINITE if request.definite else Status.SINGULAR)
        if len(pattern.form.blocks) > 1 and earlier.solution is not None:
            self.earlier = earlier._replace(rescaling=None)  # each block finds its own
        self.pattern, is_zero = pattern, not may_be_nonzero(problem.a).any()
        self.facts = Facts(pattern.degree, NormBounds(problem.a), is_zero)
        self.needs_all_digits = False

    def run(self, solve_block: Callable[[Problem], Result], stable: bool) -> Result:
        """solve_block proves eigenvalues. With `stable`, the vectors get small residuals."""
        problem, request = self.problem, self.request
        wants_proof = request.certify or request.left or request.rtol is not None
        start = self._first_pass(request.vectors or wants_proof)
        if not wants_proof:
            if (result := self._one_pass(start)) is not None:
                return self._ordered(result, start.coordinates)
            if problem.b is None and not request.vectors:
                start = self._first_pass(vectors=True)
        # No vector has a small residual at a value that lacks its last digits.
        for self.needs_all_digits in False, True:
            result = self._proved(start, solve_block)
            if problem.b is None and problem.is_plain:
                take_exact_values(problem.a.values, result)
            if not stable or repair_vectors(problem, result, True, self.context):
                return self._judged(result, start.coordinates)
            if self.earlier.result is not None:
                self.context.stop = max(self.context.stop, Stop.STALLED)
                return self._judged(self.earlier.result, start.coordinates)
        raise UnsolvedError(Status.UNSTABLE)

    def _judged(self, r: Result, c: Coordinates) -> Result:
        """The digits that a graded matrix gets beyond six are not promised."""
        self.needs_all_digits = False
        goal = self._goal(c)._replace(rtol=SIX_DIGITS)
        r.short = int((~goal.is_met(r.eigenvalues, r.eigenvalue_radius, r.least_modulus)).sum())
        return r

    def _proved(self, start: Start, solve_block: Callable[[Problem], Result]) -> Result:
        problem, request, c, n = self.problem, self.request, start.coordinates, self.problem.order
        is_dear = n > DEAR_ORDER and problem.b is None and problem.is_plain and request.rtol is None
        if len(self.pattern.form.blocks) > 1 and (is_dear or not c.hermitian):
            return self._ordered(self._by_blocks(start, solve_block), c)
        if n > 1 and not c.hermitian and c.inverse_size > 2.0**47 / n:
            # No matrix within rounding of the pencil is invertible at any of the points tried.
            raise UnsolvedError(Status.SINGULAR)
        if (result := self._whole(start, self._goal(c))) is None:
            raise UnsolvedError(Status.UNSTABLE)
        return self._ordered(result, c)

    def _first_pass(self, vectors: bool) -> Start:
        if self.request.definite and self.problem.b is not None:
            return start_definite(self.problem, self.context)
        if self.problem.b is not None:
            return start_pencil(self.problem, self.context)
        if self.earlier.solution is not None and self.earlier.rescaling is None:
            return start_solved(self.problem, self.earlier.solution)
        return start_matrix(self.problem, self.earlier.rescaling, vectors, self.context)

    def _unproved(self, start: Start) -> Result | None:
        c, _, pairs = start
        if pairs is None:
            return None
        layout = Layout(pairs.values, self.problem.is_real)
        w = layout.mirrored(scaled(c.moebius(pairs.values), c.exponent))
        r = unproved_result(np.where(np.isfinite(w), w, overflowed(w, c)))
        if len(pairs.vectors):
            d = Unscaling(c.scaling.columns)
            r.eigenvectors = publish_columns(pairs.vectors, layout, d, np.zeros(len(w)))[0]
            if self.request.left:
                r.left_eigenvectors = np.zeros_like(r.eigenvectors)  # for the repair
        return self._cap_radii(r)

    def _one_pass(self, start: Start) -> Result | None:
        """The first pass, where there is no reason to doubt it."""
        c, _, pairs = start
        if pairs is None or c.moebius.is_turned or not c.keeps_all_digits:
            return None
        if may_have_lost_digits(c.scaled.a.values, pairs.values) or has_doubtful_scaling(c):
            return None
        r = self._unproved(start)
        stable = r and repair_vectors(self.problem, r, self.problem.b is None, self.context)
        return r if stable else None

    def _goal(self, c: Coordinates) -> Goal:
        goal = make_goal(self.request, c.scaled.a.values, c.exponent, c.hermitian)
        if self.needs_all_digits:
            goal = goal._replace(rtol=EPSILON, atol=min(goal.atol, rounding_of(self.problem)))
        if c.moebius.is_turned:
            beyond = 2.0**40
            if not c.moebius.pole:
                beyond = 2.0**60 / max(scale_of_parts(c.turned.a.values), 2.0**-500)
            return goal._replace(infinite=min(np.ldexp(beyond, c.exponent), LARGEST))
        if self.request.rtol is None:
            negligible = np.ldexp(goal.atol, -c.exponent) * (EPSILON / 4 / NEGLIGIBLE)
            self.facts = self.facts._replace(negligible=negligible)
        return goal

    def _rounds(self, start: Start, goal: Goal, must: bool) -> Result | None:
        """Unless `must`, there may be none within the budget."""
        earlier, n = self.earlier.result, self.problem.order
        # Where the proof in doubles did well, another proof of the same basis would add little.
        needs_two = n > DEAR_ORDER and earlier is not None and bool(earlier.certified.mean() > 0.5)
        # The first pass is the least that a proof in long numbers costs.
        if not (must or first_pass_flops(self.problem.a.values, n) < goal.budget):
            self.context.stop = max(self.context.stop, Stop.BUDGET)
            return None
        # A basis may be exactly singular, and yet have an inverse in doubles. Only a proof tells.
        for spoiled in False, True:
            rounds = Rounds(start.coordinates, self.facts, goal, self.request, self.context)
            result = rounds.run(starting_basis(start, spoiled, self.context), must, needs_two)
            if result is not None or rounds.stop is not Stop.STALLED:
                break
        self.context.stop = max(self.context.stop, rounds.stop)
        return result and self._cap_radii(result)

    def _whole(self, start: Start, goal: Goal) -> Result | None:
        """The best of the rounds and of what was there before."""
        earlier = self.earlier.result
        result = self._rounds(start, goal, must=earlier is None)
        if earlier is not None and not (
            result and _missing_bits(result, goal) <= _missing_bits(earlier, goal)
        ):
            return earlier
        return result or self._unproved(start)

    def _cap_radii(self, r: Result) -> Result:
        """No eigenvalue of a matrix is larger than its norm, whichever value it pairs off with."""
        if self.problem.b is None and not r.cluster.any():
            norm = scaled_above(np.array(self.facts.norm.above), self.facts.norm.exponent)
            capped = barely_up(abs(r.eigenvalues) + norm)
            r.eigenvalue_radius = np.minimum(r.eigenvalue_radius, capped)
        return r

    def _by_blocks(self, start: Start, solve_block: Callable[[Problem], Result]) -> Result:
        """The blocks prove the values. The vectors need the whole, which by default gets little
        work."""
        c, request, earlier, n = start.coordinates, self.request, self.earlier, self.problem.order
        values = values_by_blocks(self.problem, self.pattern, solve_block)
        values.cluster, wanted, stop = cluster_labels(values), self._goal(c), self.context.stop

        def merged(whole: Result) -> Result:
            # Discs that miss the goal by nearly as much are not worth the claims that they cost.
            bits = _missing_bits(whole, wanted)
            is_better = earlier.result is not None and bits < 1.25 * _missing_bits(values, wanted)
            result = whole if is_better else with_discs(whole, values, self.facts.norm)
            result.rounds = max(result.rounds, values.rounds)
            return result

        def lacking(r: Result) -> int:
            tolerance = VECTOR_IN_DOUBLES if request.rtol is None else wanted.vector_tolerance
            return int((r.basis_radius > tolerance).sum())

        first = earlier.result and merged(earlier.result)
        if first is not None and len(self.pattern.form.blocks) == n:
            bound_by_substitution(self.problem.a.values, self.pattern.form.order, first)
            flag_approximate(first, self.facts.norm, first.eigenvector_radius)
        if first is not None and not lacking(first):
            return first
        budget = _FOR_BASES if values.cluster.max() + 1 < n <= CHEAP_ORDER else _FOR_VECTORS
        modest = make_goal(Request(), c.scaled.a.values, c.exponent, False)._replace(
            infinite=wanted.infinite,
            vector_tolerance=wanted.vector_tolerance,
            budget=budget if request.rtol is None else np.inf,
        )
        is_rescaled = earlier.rescaling is not None and request.certify
        in_doubles = self.problem.b is None and self.problem.is_plain and not is_rescaled
        must = first is None and (request.left or not in_doubles) and c.inverse_size < 2.0**100
        self.facts = self.facts._replace(known=values)
        whole = self._rounds(start, modest, must)
        if request.rtol is None:  # the default goal is about the values alone
            self.context.stop = stop
        if first is not None:
            return min(merged(whole), first, key=lacking) if whole else first
        if (whole := whole or self._unproved(start)) is None:
            zeros = np.zeros((n, n), dtype=complex)  # for the repair
            whole = unproved_result(values.eigenvalues, zeros)
            if request.left:
                whole.left_eigenvectors = zeros
        return merged(whole)

    def _ordered(self, r: Result, c: Coordinates) -> Result:
        """Hermitian values ascend. Turning a real pencil may put the second of a pair first."""
        w, order = r.eigenvalues, np.arange(self.problem.order)
        if c.hermitian:
            order = np.argsort(w.real, kind="stable")
        elif self.problem.is_real:
            first = np.flatnonzero(w.imag)[::2]
            first = first[w.imag[first] < 0]
            order[first], order[first + 1] = first + 1, first
        if (np.diff(order) < 0).any():
            r = r.permuted(order)
            label_clusters(r)
        return r


def _missing_bits(r: Result, goal: Goal) -> float:
    allowed = np.maximum(goal.tolerance(abs(r.eigenvalues)), underflow_unit())
    return float(np.clip(np.log2(r.eigenvalue_radius / allowed), 0, 2e3).sum())
