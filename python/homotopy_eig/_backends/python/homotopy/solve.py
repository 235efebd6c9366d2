"""Approximate eigenpairs of a dense matrix by the Hessenberg homotopy."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._input.operand import Operand
from ...._numerics.pairs import is_stable
from ...._numerics.rounding import scaled
from ...._types import Array
from ..certificate.problem import Problem, make_problem
from ..linalg.block_triangular import block_triangular_form
from .context import Context
from .eigenvalues import hessenberg_eigenvalues
from .eigenvectors import find_vectors
from .reduction import Reduction


class Solution(NamedTuple):
    """Eigenpairs of a scaled and perhaps balanced form of the matrix."""

    problem: Problem
    values: Array
    vectors: Array | None


def solve_general(a: Array, vectors: bool, context: Context) -> Solution | None:
    """None if the homotopy reaches no backward stable result."""

    def attempt(problem: Problem, reduction: Reduction) -> Solution | None:
        blocks = reduction.unreduced_blocks
        if (values := hessenberg_eigenvalues(reduction.hessenberg, blocks, context)) is None:
            return None
        if not vectors:
            return Solution(problem, values, None)
        return _with_vectors(problem, reduction, blocks, values, context)

    return _try_reductions(a, vectors, context, attempt)


def solve_vectors(a: Array, values: Array, context: Context) -> Solution | None:
    """Eigenvectors for eigenvalues that are known already."""

    def attempt(problem: Problem, reduction: Reduction) -> Solution | None:
        known = scaled(values.astype(complex), -problem.exponent)
        return _with_vectors(problem, reduction, [slice(0, len(a))], known, context)

    return _try_reductions(a, True, context, attempt)


def _try_reductions(
    a: Array,
    vectors: bool,
    context: Context,
    attempt: Callable[[Problem, Reduction], Solution | None],
) -> Solution | None:
    """Up to three reductions: balanced, not balanced, and mixed by a random reflection."""
    form = block_triangular_form(a)
    # The eigenvalues of a triangular matrix are exact already.
    balance, mix = len(form.blocks) < len(a), False
    while True:
        problem = make_problem(Operand(a), None, balance)
        solution = attempt(problem, Reduction(problem.a.values, form, mix, vectors, context))
        if solution is None:
            if mix:
                return None
            mix = True
        elif _is_stable_without_balancing(a, solution):
            return solution
        else:
            balance = False


def _with_vectors(
    problem: Problem, reduction: Reduction, blocks: list[slice], values: Array, context: Context
) -> Solution | None:
    x = find_vectors(reduction.hessenberg, blocks, values, context)
    return None if x is None else Solution(problem, values, reduction.transform_back(x))


def _is_stable_without_balancing(a: Array, solution: Solution) -> bool:
    """Balancing can ruin eigenvectors, so their residuals are judged on the matrix that came in."""
    problem, values, x = solution
    if x is None or problem.is_plain:
        return True
    v = scaled(x, problem.diagonal[:, None])
    return is_stable(scaled(a, -problem.exponent), None, values, v / np.linalg.norm(v, axis=0))
