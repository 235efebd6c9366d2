"""The way of every problem: each rung runs only if those before it have left the goal open.

See docs/method.md, "The ladder".
"""

import numpy as np

from ...._numerics.pairs import EPSILON, is_hermitian
from ...._types import Array
from ...interface import Request, Status, Stop
from .. import policy
from ..basis.block_basis import BlockBasis, block_basis, neighbourhoods, widened
from ..certificate.deflation import deflate_block
from ..certificate.labels import NormBounds, flag_approximate, label_clusters
from ..certificate.substitution import bound_by_substitution
from ..homotopy.context import Context
from ..linalg.eigenpairs import Eigenpairs
from ..linalg.rescaling import find_rescaling
from ..prepare.coordinates import Coordinates
from ..prepare.pattern import find_pattern, values_by_blocks
from ..problem import Problem, may_be_nonzero
from ..publish.doubles import DoubleProof, applies
from ..publish.order import cap_radii, ordered, with_last_at, with_zero_vectors
from ..publish.tails import keep_tiny_entries
from ..publish.values import Facts
from ..refinement.long_block import LongBlock
from ..refinement.repair import repair_vectors
from ..result import Result, UnsolvedError
from .best import Best, Origin
from .first_pass import first_pass, is_in_doubt, unproved
from .given_pairs import start_given
from .goals import count_short, for_block, for_known_values, goal_of, rounding_of, shortfall
from .hermitian_proof import HermitianProof
from .remaining_vectors import prove_remaining_vectors
from .run_rounds import run_rounds

Given = tuple[Array, Array]  # the caller's values and vectors


def solve_problem(
    problem: Problem, request: Request, context: Context, given: Given | None = None
) -> Result:
    """Has at least the parts that the request asks for, or raises UnsolvedError."""
    if not problem.is_finite:
        raise UnsolvedError(Status.NOT_FINITE)
    # The default of atol is rtol eps |A|_F, over |B|_F for a pencil.
    if request.rtol is not None and request.atol is None:
        request = request._replace(atol=rounding_of(problem, request.rtol))
    r = Ladder(problem, request, context).climb(given)
    if request.rtol is not None:
        r.short = count_short(request, r)
    return r


class Ladder:
    def __init__(
        self, problem: Problem, request: Request, context: Context, goal: policy.Goal | None = None
    ) -> None:
        """Finds the pattern and the scaling. A part of a larger problem is given its goal."""
        if (pattern := find_pattern(problem)) is None:
            raise UnsolvedError(Status.NOT_DEFINITE if request.definite else Status.SINGULAR)
        hermitian = problem.b is None and is_hermitian(problem.a.values)
        self.rescaling = None if problem.b or hermitian else find_rescaling(problem.a.values)
        self.mirrors_left = hermitian and problem.is_plain and request.left
        request = request._replace(left=request.left and not self.mirrors_left)
        self.wants_proof = request.certify or request.left or request.rtol is not None
        # Either scaling may make the values ill-conditioned. Only a proof can tell.
        if self.rescaling and not self.rescaling.evens_pairs and not self.wants_proof:
            self.wants_proof, request = True, request._replace(thrifty=not self.rescaling.shrinks)
        self.problem, self.request, self.context, self.pattern = problem, request, context, pattern
        self.n, self.is_reducible = problem.order, len(pattern.form.blocks) > 1
        self.is_triangular = problem.is_plain_matrix and len(pattern.form.blocks) == self.n
        self.facts = Facts(
            pattern.degree, NormBounds(problem.a), not may_be_nonzero(problem.a).any()
        )
        self.inherited, self.best = (
            goal,
            Best(problem, request, pattern, self.facts.norm, self._goal),
        )
        self.goal: policy.Goal | None = None
        self.deflated: DoubleProof | None = None  # of a basis with a block
        self.is_given = False  # the start has the caller's pairs
        self.may_rescale = False  # the other scaling is still to be tried
        self.is_tight = False  # the first proof left nothing for a block
        self.is_spent = False  # the budget has gone to the block
        self.is_definite = False  # B is proved to be so
        self.all_digits = False

    def climb(self, given: Given | None = None) -> Result:
        self._approximate(given)
        if (result := self._first_pass_alone()) is not None:
            return self._finished(result)
        rungs = (
            self._prove_pairs,
            self._prove_with_block,
            self._lengthen_block,
            self._prove_diagonal_blocks,
        )
        # No vector has a small residual at a value that lacks its last digits.
        for all_digits in False, True:
            self._aim(all_digits)
            while True:
                for rung in rungs:
                    if not self.best.is_done:
                        rung()
                if self.best.is_done or not self._approximate_again():
                    break
            if not self.best.is_done:
                self._take_rounds()
            if self.best.result is None:
                break
            if (result := self._stabilised(self.best.result)) is not None:
                if self.request.certify and self.request.vectors and not self.is_triangular:
                    prove_remaining_vectors(self.problem, self.c, self.facts, result, self.context)
                return self._finished(result)
        raise UnsolvedError(Status.UNSTABLE)

    @property
    def c(self) -> Coordinates:
        return self.start.coordinates

    @property
    def _origin(self) -> Origin:
        stable = self.start.is_stable and not self.request.left
        return Origin(stable, self.inherited is None and (not stable or self.rescaling is not None))

    def _approximate(self, given: Given | None) -> None:
        """The homotopy in doubles, unless there are pairs to start from."""
        rescaling = self.rescaling
        if rescaling and not (rescaling.evens_pairs or rescaling.shrinks):
            rescaling, self.may_rescale = None, True
        if given is not None:
            self.start = start_given(self.problem, rescaling, *given)
            self.is_given = self.start.pairs is not None
        if not self.is_given:
            vectors = self.request.vectors or self.wants_proof
            self.start = first_pass(
                self.problem, self.request.definite, rescaling, vectors, self.context
            )
        singular = not self.c.hermitian and policy.is_singular(self.c.inverse_size, self.n)
        if singular and not self.is_reducible and self.n > 1:
            raise UnsolvedError(Status.SINGULAR)

    def _approximate_again(self) -> bool:
        """By the homotopy after given pairs, and in the other scaling after the usual one. Diagonal
        blocks have each found their own, and from six digits on a round costs less."""
        has_digits = self.best.result is not None and self.best.meets_goal(self.best.result, False)
        if self.is_given:
            self.is_given = False
        elif self.may_rescale and not (self.is_reducible or has_digits):
            self.may_rescale = False
        else:
            return False
        rescaling = None if self.may_rescale else self.rescaling
        start = first_pass(self.problem, self.request.definite, rescaling, True, self.context)
        if start.pairs is None and self.start.pairs is not None:
            return False
        self.start, self.goal = start, None
        return True

    def _first_pass_alone(self) -> Result | None:
        """Where no proof is wanted, and there is no reason to doubt the pass."""
        if self.wants_proof:
            return None
        problem, start = self.problem, self.start
        if start.pairs is not None and not is_in_doubt(self.c, start.pairs.values):
            r = unproved(self.c, start.pairs, False)
            may_mend = problem.b is None and not self.request.definite
            if start.is_stable or repair_vectors(problem, r, may_mend, self.context):
                return r
        if problem.b is None and not self.request.vectors:
            self.start = first_pass(problem, False, self.rescaling, True, self.context)
        return None

    def _aim(self, all_digits: bool) -> None:
        self.all_digits, self.goal, self.best.result = all_digits, None, None
        # A Hermitian matrix gains by its blocks only where the rounds are beyond the budget.
        is_dear = (
            self.n > policy.DEAR_ORDER
            and self.problem.is_plain_matrix
            and self.request.rtol is None
        )
        self.best.awaits_blocks = (
            self.is_reducible and self.best.known is None and (is_dear or not self.c.hermitian)
        )

    def _goal(self) -> policy.Goal:
        if self.goal is None:
            goal = self.inherited or goal_of(self.request, self.c)
            if self.all_digits:
                goal = goal._replace(rtol=EPSILON, atol=min(goal.atol, rounding_of(self.problem)))
            if self.request.rtol is None and not self.c.moebius.is_turned:
                size = np.ldexp(goal.atol, -self.c.exponent) * (EPSILON / 4 / policy.NEGLIGIBLE)
                self.facts = self.facts._replace(negligible=size)
            self.goal = goal
        return self.goal

    def _prove_pairs(self) -> None:
        """Rung 1: the proof in doubles, in the basis of the eigenvectors."""
        if self.start.pairs is None or self.all_digits:
            return
        # A radius may hold other matrices too, and left vectors need the other proof.
        is_throughout = self.request.definite or not self.problem.has_radius
        if self.c.hermitian and is_throughout and not self.request.left:
            self._prove_hermitian_pairs(self.start.pairs)
            return
        if not applies(self.c):
            return
        proof, origin = DoubleProof(self.c, self.facts, self.start.pairs), self._origin
        self.is_tight = proof.is_tight
        is_cheap = not self.is_tight and self.n <= policy.CHEAP_ORDER
        self.best.needs_bases = self.best.known is not None or not origin.stable or is_cheap
        if (result := proof.publish(origin.stable, self.request.left)) is not None:
            self.best.offer(result, origin)

    def _prove_hermitian_pairs(self, pairs: Eigenpairs) -> None:
        goal = self._goal()
        proof = HermitianProof(self.c, self.facts, self.request, goal)
        proof.run(pairs, self.context)
        self.is_definite = proof.is_definite
        self.best.needs_bases = self.best.known is not None or not self.start.is_stable
        if proof.result is not None and proof.is_stable:
            self.best.offer(proof.result, Origin(not self.is_given, self.is_given))

    def _prove_with_block(self) -> None:
        """Rung 2: the same, with orthonormal columns for the doubtful values."""
        self.deflated, (c, matrix, pairs, _), origin = None, self.start, self._origin
        if (
            pairs is None
            or matrix is None
            or self.all_digits
            or self.is_tight
            or c.hermitian
            or not applies(c)
        ):
            return
        # One circle cannot improve on several clusters that have been told apart.
        if self.best.has_several_clusters:
            return
        # Substitution serves a triangular matrix, but for the bases of multiple values.
        if self.is_triangular and not (
            self.best.needs_bases and neighbourhoods(matrix, pairs.values)[1]
        ):
            return
        basis = block_basis(matrix, pairs, policy.MOST_CONDITION, self.context)
        if basis is None or not self._may_gain_by(basis, pairs.values[basis.doubtful]):
            return
        # A value that the proof does not isolate joins the block, if long columns may then follow.
        for _ in range(policy.MOST_BLOCKS):
            proof = DoubleProof(c, self.facts, basis.pairs, len(basis.doubtful))
            part = proof.in_one_disc(pairs, basis.doubtful)
            if (result := proof.publish(origin.stable, self.request.left, part)) is None:
                return
            joins = self._goal().lacks_values(result)
            joins = (joins | joins[proof.layout.partner])[: proof.first]
            has_others = self.best.meets_goal(result, origin.doubted, proof.first)
            self.best.offer(with_last_at(result, basis.doubtful), origin)
            if self.best.has_values:
                return
            if not joins.any():
                self.deflated = proof if has_others else None
                return
            if not self._is_worth_deflating(len(basis.doubtful) + joins.sum()):
                return
            basis = widened(basis, joins)

    def _is_worth_deflating(self, count: int) -> bool:
        """The diagonal blocks would cost as much as the largest, and take isolated entries for
        nothing."""
        orders = [block.stop - block.start for block in self.pattern.form.blocks]
        is_open = min(orders) > 1 and not self.problem.has_radius
        return is_open and policy.is_worth_deflating(count, max(orders))

    def _may_gain_by(self, basis: BlockBasis, doubtful: Array) -> bool:
        """Unless rounds will follow and replace all that it proves."""
        c, count, centre = self.c, len(doubtful), basis.pairs.values[-1]
        if self.is_reducible or c.moebius.is_turned or self.is_given or self.n > policy.DEAR_ORDER:
            return True
        spread = abs(doubtful - centre).max()
        is_narrow = for_block(self._goal(), c).is_met(centre, spread, 0)
        return self._is_worth_deflating(count) or bool(is_narrow) or count == self.best.zeros

    def _lengthen_block(self) -> None:
        """Rung 3: long numbers for the block's columns alone. The block then climbs a ladder of
        its own."""
        if (proof := self.deflated) is None or self.best.has_values:
            return
        if not (self._is_worth_deflating(self.n - proof.first) and deflate_block(proof.enclosure)):
            return
        block, own = LongBlock(proof), for_block(self._goal(), self.c)
        request, context = self.request._replace(certify=True, left=False), self.context
        part, bits, stop = None, policy.FIRST_BITS, context.stop
        while bits:
            flops, size = block.cost(bits)
            self.is_spent = flops > own.budget
            if (
                self.is_spent
                or not context.has_room(1, flops, size)
                or not (ball := block.block(bits))
            ):
                break
            try:
                part = block.lifted(Ladder(Problem(ball), request, context, own).climb())
            except UnsolvedError:
                break
            bits = policy.next_bits(bits, shortfall(own, part))
        context.stop = stop
        # All steps are taken: the errors of a first pass cancel in the traces only all together.
        if part and (result := proof.publish(False, self.request.left, part)):
            result.rounds = 1 + part.rounds
            self.best.offer(result, Origin())

    def _prove_diagonal_blocks(self) -> None:
        """Rung 4: the diagonal blocks prove the values, each at its own scale, unless they are
        there."""
        if not self.best.awaits_blocks:
            return
        request = self.request._replace(vectors=False, left=False, certify=True)
        if self.best.result is not None and self.best.has_values:
            values = self.best.result.permuted(np.arange(self.n))
        else:
            values = values_by_blocks(
                self.problem,
                self.pattern,
                lambda block: Ladder(block, request, self.context).climb(),
            )
        label_clusters(values)
        self.best.awaits_blocks = False
        self.best.take_known(values)
        if self.best.result is None and not self.request.vectors:
            self.best.offer(values, Origin())
        if (r := self.best.result) is not None and self.is_triangular and self.request.vectors:
            bound_by_substitution(self.problem.a.values, self.pattern.form.order, r)
            flag_approximate(r, self.facts.norm, r.eigenvector_radius)

    def _take_rounds(self) -> None:
        """Rung 5: the whole problem in long numbers."""
        best, request, context, c = self.best, self.request, self.context, self.c
        goal, stop, is_first = self._goal(), context.stop, best.result is None
        if best.known is not None:
            goal = for_known_values(goal, c)
            is_first |= self.problem.b is not None or request.left
            is_first &= c.inverse_size < policy.HOPELESS_INVERSE
        # A matrix's vectors are cheap to repair, so their radii alone are not worth much.
        for_vectors = best.known is not None or (
            best.has_values and (self.problem.b is None or c.hermitian)
        )
        if for_vectors and request.rtol is None:
            goal = goal._replace(budget=policy.FOR_VECTORS)
        elif self.is_spent and not for_vectors:
            goal = goal._replace(budget=0)
        # Where the proof in doubles did well, another proof of the same basis would add little.
        did_well = best.result is not None and bool(best.result.certified.mean() > 0.5)
        needs_two = self.n > policy.DEAR_ORDER and self._origin.stable and did_well
        facts = self.facts._replace(known=best.known)
        result = run_rounds(self.start, facts, goal, request, is_first, needs_two, context)
        if for_vectors and request.rtol is None:  # the default goal is about values
            context.stop = stop
        if result is None and best.result is None and self.start.pairs is not None:
            result = unproved(c, self.start.pairs, request.left)
        if result is None and best.result is None and best.known is not None:
            result = with_zero_vectors(best.known, request.left)
        if result is not None:
            if self.problem.b is None:
                cap_radii(result, self.facts.norm)
            best.offer(result, Origin())

    def _stabilised(self, r: Result) -> Result | None:
        """Gives every vector a small residual, or else falls back on a first pass that has that."""
        r = ordered(r, self.c)
        if not (self.request.stable and self.request.vectors) or self.best.origin.stable:
            return r
        # A repair takes each vector alone, and would cost them their orthogonality.
        if self.request.definite and not self._origin.stable:
            is_last = self.all_digits or self.context.stop >= Stop.BUDGET
            return r if is_last or repair_vectors(self.problem, r, False, self.context) else None
        if repair_vectors(self.problem, r, True, self.context):
            return r
        if not self._origin.stable or self.start.pairs is None:
            return None
        self.context.stop = max(self.context.stop, Stop.STALLED)
        self.best.result, self.all_digits = None, False
        self._prove_pairs()
        return self.best.result

    def _finished(self, r: Result) -> Result:
        r = ordered(r, self.c)
        if self.problem.b is None and self.request.vectors:
            keep_tiny_entries(self.problem.a.values, r, self.facts.norm)
        r.is_definite, r.least_mass = self.is_definite, self.c.least_mass
        if self.mirrors_left:
            r.left_eigenvectors, r.left_eigenvector_radius = r.eigenvectors, r.eigenvector_radius
        if self.request.certify and self.request.rtol is None:
            # The digits that a graded matrix gets beyond six are not promised.
            promised = goal_of(self.request, self.c)._replace(rtol=policy.SIX_DIGITS)
            r.short = int(promised.lacks_values(r).sum())
        return r
