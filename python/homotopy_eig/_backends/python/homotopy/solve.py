"""Approximate eigenpairs of a dense matrix by the Hessenberg homotopy."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._numerics.pairs import is_stable
from ...._numerics.rounding import exponent_above, scaled
from ...._types import Array
from ..linalg.balance import HARMLESS_BITS, Balanced, balance, scale_only
from ..linalg.block_triangular import block_triangular_form
from .context import Context
from .eigenvalues import hessenberg_eigenvalues
from .eigenvectors import find_vectors
from .reduction import Reduction


class Solution(NamedTuple):
    """Eigenpairs of a scaled and perhaps balanced form of the matrix."""

    balanced: Balanced
    values: Array
    vectors: Array | None


def solve_general(a: Array, vectors: bool, context: Context) -> Solution | None:
    """None if the homotopy reaches no backward stable result. Where the values need the balancing,
    the vectors may be stable for the balanced matrix alone."""

    def attempt(b: Balanced, reduction: Reduction) -> Solution | None:
        blocks = reduction.unreduced_blocks
        if (values := hessenberg_eigenvalues(reduction.hessenberg, blocks, context)) is None:
            return None
        if not vectors:
            return Solution(b, values, None)
        return _with_vectors(b, reduction, blocks, values, context)

    return _try_reductions(a, vectors, context, attempt, finds_values=True)


def solve_vectors(
    a: Array, values: Array, context: Context, only: Array | None = None
) -> Solution | None:
    """Eigenvectors for eigenvalues that are known already, or `only` for some of them."""

    def attempt(b: Balanced, reduction: Reduction) -> Solution | None:
        known = scaled(values.astype(complex), -b.exponent)
        return _with_vectors(b, reduction, [slice(0, len(a))], known, context, only)

    return _try_reductions(a, True, context, attempt, finds_values=False)


def _try_reductions(
    a: Array,
    vectors: bool,
    context: Context,
    attempt: Callable[[Balanced, Reduction], Solution | None],
    finds_values: bool,
) -> Solution | None:
    """Up to three reductions: balanced, not balanced, and mixed by a random reflection."""
    form = block_triangular_form(a)
    balancing, mix = True, False
    while True:
        b = balance(a, form) if balancing else scale_only(a)
        solution = attempt(b, Reduction(b.matrix, form, mix, vectors, context))
        if solution is None:
            if mix:
                return None
            mix = True
        elif (finds_values and needs_balancing(a, b)) or is_stable_without_balancing(a, solution):
            return solution
        else:
            balancing = False


def _with_vectors(
    b: Balanced,
    reduction: Reduction,
    blocks: list[slice],
    values: Array,
    context: Context,
    only: Array | None = None,
) -> Solution | None:
    x = find_vectors(reduction.hessenberg, blocks, values, context, only)
    return None if x is None else Solution(b, values, reduction.transform_back(x))


def needs_balancing(a: Array, b: Balanced) -> bool:
    """Whether values that are stable at the scale of A itself might have lost digits."""
    return not b.is_plain and int(exponent_above(a)) - b.exponent > HARMLESS_BITS


def is_stable_without_balancing(a: Array, solution: Solution) -> bool:
    """Balancing can ruin eigenvectors, so their residuals are judged on the matrix that came in."""
    b, values, x = solution
    if x is None or b.is_plain:
        return True
    v = scaled(x, b.diagonal[:, None])
    return is_stable(scaled(a, -b.exponent), None, values, v / np.linalg.norm(v, axis=0))
