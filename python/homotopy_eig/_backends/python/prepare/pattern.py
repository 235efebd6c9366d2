"""What the pattern of zeros proves. See docs/rounds.md, "Patterns"."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._types import Array
from ..linalg.block_triangular import BlockTriangularForm, block_triangular_form
from ..linalg.matching import cheapest_matching
from ..problem import Problem, may_be_nonzero
from ..result import Result, unproved_result


class Pattern(NamedTuple):
    rows: Array  # row rows[j] has an entry in column j, and stands for row j
    form: BlockTriangularForm  # after that
    degree: int  # of det(A - z B), at most


def find_pattern(p: Problem) -> Pattern | None:
    """Each term of the determinant is a perfect matching, and has z once for each entry of B in it.
    None if there is no matching, so that the pencil is singular."""
    in_b = np.eye(p.order, dtype=bool) if p.b is None else may_be_nonzero(p.b)
    cost = np.where(in_b, 0, np.where(may_be_nonzero(p.a), 1, np.inf))
    if (rows := cheapest_matching(cost)) is None:
        return None
    form = block_triangular_form(cost[rows] < np.inf)
    return Pattern(rows, form, int(in_b[rows].diagonal().sum()))


def _diagonal_block(p: Problem, rows: Array, columns: Array) -> Problem:
    block = np.ix_(rows, columns)
    return Problem(p.a.at(block), p.b and p.b.at(block))


def values_by_blocks(p: Problem, pattern: Pattern, solve: Callable[[Problem], Result]) -> Result:
    """The eigenvalues of a block triangular problem are those of its diagonal blocks, which
    solve(block) proves. The result has no vectors and no labels."""
    r = unproved_result(np.zeros(p.order, dtype=complex))
    for block in pattern.form.blocks:
        columns = pattern.form.order[block]
        part = _diagonal_block(p, pattern.rows[columns], columns).without_zero_terms()
        if len(columns) == 1 and part.is_plain:
            a, b = part.a.values[0, 0], 1 if part.b is None else part.b.values[0, 0]
            if b == 0:
                r.eigenvalues[block] = r.least_modulus[block] = np.inf
                continue
            if b == 1 or a == 0:
                r.eigenvalues[block], r.eigenvalue_radius[block] = a + 0j, 0
                continue
        found = solve(part)
        r.eigenvalues[block] = found.eigenvalues
        r.eigenvalue_radius[block] = found.eigenvalue_radius
        r.least_modulus[block] = found.least_modulus
        r.rounds = max(r.rounds, found.rounds)
    return r
