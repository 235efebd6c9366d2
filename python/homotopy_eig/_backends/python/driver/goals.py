"""The goal of a problem in its coordinates."""

import numpy as np

from ...._numerics.pairs import EPSILON
from ...interface import Request
from .. import policy
from ..certificate.labels import NormBounds
from ..linalg.equilibrate import scale_of_parts
from ..linalg.types import LARGEST
from ..policy import Goal, default_goal
from ..prepare.coordinates import Coordinates
from ..problem import Problem
from ..result import Result


def rounding_of(problem: Problem, factor: float = 1.0) -> float:
    """factor eps |A|_F, over |B|_F for a pencil."""
    a = NormBounds(problem.a)
    ratio, exponent = a.above, a.exponent
    if problem.b is not None:
        b = NormBounds(problem.b)
        ratio, exponent = ratio / max(b.above, 0.5), exponent - b.exponent
    return float(np.ldexp(factor * EPSILON * ratio, exponent))


def explicit_goal(request: Request) -> Goal:
    """The request has an rtol."""
    rtol = request.rtol or 0.0
    return Goal(rtol, request.atol or 0.0, vector_tolerance=max(rtol, policy.FINEST_VECTOR))


def goal_of(request: Request, c: Coordinates) -> Goal:
    if request.rtol is None:
        goal = default_goal(c.scaled.a.values, c.exponent, c.hermitian, request.thrifty)
    else:
        goal = explicit_goal(request)
    if not request.vectors:
        goal = goal._replace(vector_tolerance=np.inf)
    if not c.moebius.is_turned:
        return goal
    beyond = policy.INFINITE_AT_POLE
    if not c.moebius.pole:
        beyond = policy.INFINITE / max(scale_of_parts(c.turned.a.values), 2.0**-500)
    return goal._replace(infinite=min(np.ldexp(beyond, c.exponent), LARGEST))


def for_known_values(wanted: Goal, c: Coordinates) -> Goal:
    """For rounds that serve only the vectors, since the diagonal blocks have proved the values."""
    return default_goal(c.scaled.a.values, c.exponent, False, False)._replace(
        infinite=wanted.infinite,
        vector_tolerance=wanted.vector_tolerance,
        budget=wanted.budget,
    )


def count_short(request: Request, r: Result) -> int:
    """The finite values that miss a goal given by rtol, or whose vectors do if those count."""
    goal = explicit_goal(request)
    short = ~goal.is_met(r.eigenvalues, r.eigenvalue_radius, np.inf)
    return int((short | (request.vectors & goal.lacks_vectors(r))).sum())


def for_block(goal: Goal, c: Coordinates) -> Goal:
    """For a block of the turned problem. Where that is (B, A), its values near 0 are to be infinite
    ones."""
    atol, small, infinite = np.ldexp([goal.atol, goal.small, goal.infinite], -c.exponent)
    if c.moebius.is_turned:
        atol = small = 0.25 / infinite
    return goal._replace(atol=atol, small=small)


def shortfall(goal: Goal, r: Result) -> float:
    """The greatest factor by which a radius has too few bits, for a norm near 1, or else 0."""
    # A disc that holds 0 may shrink to it.
    allowed = goal.tolerance(np.maximum(abs(r.eigenvalues) - r.eigenvalue_radius, 0))
    factors = np.fmax(np.log2(allowed) / np.minimum(np.log2(r.eigenvalue_radius), -1), 1)
    return float(factors.max(where=goal.lacks_values(r), initial=0))
