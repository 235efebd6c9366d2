"""One problem from end to end. A plain matrix gets one pass and the proof in doubles. What that
leaves open, and every other problem, goes the general way."""

from collections.abc import Callable

import numpy as np

from ..._numerics.pairs import is_hermitian
from ..._types import Array
from ..interface import Request, Status
from .goal import (
    CHEAP_ORDER,
    GRADED_DIGITS,
    VECTOR_IN_DOUBLES,
    Goal,
    make_goal,
    may_have_lost_digits,
)
from .homotopy.context import Context
from .homotopy.hermitian.solve import solve_hermitian
from .homotopy.solve import Solution, is_stable_without_balancing, needs_balancing, solve_general
from .linalg.rescaling import Rescaling, find_rescaling
from .problem import Problem
from .publish import may_gain_by_block, publish, publish_proved, publish_with_block
from .result import Result, UnsolvedError
from .rounds.blocks import take_exact_values
from .solve_problem import Earlier, ProblemSolver, rounding_of


def with_atol(request: Request, problem: Problem) -> Request:
    """The default of atol is rtol eps |A|_F, over |B|_F for a pencil."""
    if request.rtol is None or request.atol is not None:
        return request
    return request._replace(atol=rounding_of(problem, request.rtol))


def solve_into(problem: Problem, request: Request, context: Context, stable: bool = True) -> Result:
    """Has at least the parts that the request asks for, or raises UnsolvedError. Without `stable`
    only the certificate counts, and the residuals of the vectors are left as they are."""

    def general(request: Request, earlier: Earlier) -> Result:
        of_block = request._replace(vectors=True, left=False, certify=True)
        solver = ProblemSolver(problem, request, earlier, context)
        return solver.run(lambda block: solve_into(block, of_block, context, False), stable)

    if not all(np.isfinite(x.values).all() for x in problem if x is not None):
        raise UnsolvedError(Status.NOT_FINITE)
    if problem.b is not None:
        return general(request, Earlier())
    a = problem.a.values
    hermitian = is_hermitian(a)
    rescaling = None if hermitian else find_rescaling(a)
    if rescaling and not rescaling.evens_pairs and not request.certify and request.rtol is None:
        # Either scaling may make the values ill-conditioned. Only a proof can tell.
        stable = stable and request.vectors
        request = request._replace(vectors=True, certify=True, thrifty=not rescaling.shrinks)
    usual = rescaling is None or not (rescaling.evens_pairs or rescaling.shrinks)
    in_doubles = problem.is_plain and usual and (hermitian or not request.left)
    solution = None
    if in_doubles and (request.certify or request.rtol is None):
        solution = (solve_hermitian if hermitian else solve_general)(a, request.vectors, context)
    if solution is None:
        return general(request, Earlier(rescaling))
    if needs_balancing(a, solution.balanced) and not is_stable_without_balancing(a, solution):
        return general(request, Earlier(rescaling, solution))
    r = _finish_matrix(
        a, solution, hermitian, request._replace(left=False), general, rescaling, context
    )
    if request.left:
        r.left_eigenvectors, r.left_eigenvector_radius = r.eigenvectors, r.eigenvector_radius
    return r


def _finish_matrix(
    a: Array,
    solution: Solution,
    hermitian: bool,
    request: Request,
    general: Callable[[Request, Earlier], Result],
    rescaling: Rescaling | None,
    context: Context,
) -> Result:
    """Publishes the first pass of a plain matrix, and goes on if that is not enough."""
    b, exact = solution.balanced, request.rtol is not None
    if not request.certify:
        if not may_have_lost_digits(b.matrix, solution.values):
            return publish(solution)
        earlier = Earlier(solution=None if solution.vectors is None else solution)
        return general(request._replace(certify=True), earlier)
    r, tight = publish_proved(a, solution, hermitian)
    take_exact_values(a, r)
    # This is below every default goal, and spares looking for the scale of the parts.
    if tight and not exact and Goal(GRADED_DIGITS).is_met_by(r, vectors=False):
        return r
    goal = make_goal(request, b.matrix, b.exponent, hermitian)
    if rescaling is not None and not exact:
        goal = goal.without_rounds()
    has_bases = tight or len(a) > CHEAP_ORDER
    if has_bases and goal.is_met_by(r, vectors=exact):
        return r
    needs_block = not tight and may_gain_by_block(solution, r, not has_bases)
    if needs_block and (other := publish_with_block(a, solution, context)):
        take_exact_values(a, other)
        is_met = goal.is_met_by(other, vectors=exact)
        if is_met and (has_bases or (other.basis_radius <= VECTOR_IN_DOUBLES).all()):
            return other
        if np.isfinite(other.eigenvector_radius).sum() > np.isfinite(r.eigenvector_radius).sum():
            r = other
    return general(request, Earlier(rescaling, solution, r))
