"""From the first pass to the rounds."""

import numpy as np

from ...interface import Request, Stop
from ..basis.long_basis import Basis
from ..basis.small_pairs import resolve_small_pairs
from ..homotopy.context import Context
from ..linalg.types import exponent_of
from ..policy import Goal, first_pass_flops, may_have_lost_digits
from ..publish.values import Facts
from ..refinement.next_basis import first_basis
from ..refinement.regroup import solve_with_noise
from ..refinement.rounds import Rounds
from ..result import Result
from .first_pass import Start

_ROUNDING = 2.0**-50
_HARMLESS, _HOPELESS = 12, 70  # bits of a row of Y


def starting_basis(start: Start, spoiled: bool, context: Context) -> Basis | None:
    """The basis of the first pass. If that is worse conditioned than errors of the size of
    rounding, or of the input's radius, would leave it, as when a Jordan block has equal vectors,
    the pass is made again with that much noise. `spoiled` says that it is known to be so."""
    c, matrix, pairs, _ = start
    a = c.scaled.a.values
    if pairs and c.hermitian and c.scaled.b is None and may_have_lost_digits(a, pairs.values):
        pairs = resolve_small_pairs(a, pairs, context)
    basis = pairs and first_basis(c, pairs, context)
    if c.hermitian or matrix is None:
        return basis
    norm, noise = np.linalg.norm(matrix), max(c.turned.uncertainty, _ROUNDING)
    if basis is not None and not spoiled:
        bits = basis.dual_exponents - exponent_of(c.inverse_size)
        gaps = abs(basis.values - basis.values[:, None])
        np.fill_diagonal(gaps, np.inf)
        gap = gaps.min(axis=1) / norm
        too_large = (bits >= _HARMLESS) & (np.ldexp(noise, bits) > 1e2 * gap)
        if not (too_large & ((noise > _ROUNDING) | (gap < 1e-10) | (bits > _HOPELESS))).any():
            return basis
    pairs = solve_with_noise(matrix, noise, context)
    return (pairs and first_basis(c, pairs, context)) or basis


def run_rounds(
    start: Start,
    facts: Facts,
    goal: Goal,
    request: Request,
    must: bool,
    needs_two: bool,
    context: Context,
) -> Result | None:
    """Unless `must`, there may be no proof within the budget. `needs_two` is that of the rounds."""
    c = start.coordinates
    # A proof in long numbers costs two first passes at least.
    if not (must or 2 * first_pass_flops(c.scaled.a.values, c.scaled.order) < goal.budget):
        context.stop = max(context.stop, Stop.BUDGET)
        return None
    # A basis may be exactly singular, and yet have an inverse in doubles. Only a proof tells.
    for spoiled in False, True:
        rounds = Rounds(c, facts, goal, request, context)
        result = rounds.run(starting_basis(start, spoiled, context), must, needs_two)
        if result is not None or rounds.stop is not Stop.STALLED:
            break
    context.stop = max(context.stop, rounds.stop)
    return result
