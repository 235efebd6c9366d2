"""The eigenvalues of a Hessenberg matrix.

The start matrix of the homotopy is H with its middle subdiagonal entry set to 0, whose eigenvalues
come from its two halves in the same way. An odd order leaves the middle row as a block of its own,
so that all halves at one depth have the same order and are solved together as one stack.
"""

import numpy as np

from ...._numerics.pairs import EPSILON, stability_limit
from ...._types import Array
from ..linalg.block_triangular import ranges
from .conjugates import symmetrise
from .context import Context
from .find_roots import RootFinder
from .hyman import SMALLEST_SUBDIAGONAL, hyman
from .twofold_hyman import twofold_hyman

_SMALL_BESIDE_NEIGHBOURS = 1e-12
# Solving a half of up to this order costs more than the longer paths from its leaves do.
_LARGEST_UNSOLVED = 8


def deflate(h: Array) -> list[slice]:
    """Sets negligible subdiagonal entries to 0 and returns the unreduced blocks.

    An entry must be small beside its neighbours too, so that the small eigenvalues of a graded
    matrix keep their digits.
    """
    diagonal = abs(h.diagonal())
    neighbours = _SMALL_BESIDE_NEIGHBOURS * (diagonal[:-1] + diagonal[1:])
    limit = np.minimum(2 * EPSILON * np.linalg.norm(h), neighbours)
    ends = np.flatnonzero(abs(h.diagonal(-1)) <= np.maximum(limit, SMALLEST_SUBDIAGONAL)) + 1
    h[ends, ends - 1] = 0
    return ranges([*ends.tolist(), len(h)])


def trace_error(h: Array, values: Array, norm: float) -> float:
    """How far the first two power sums of the values are from trace(H) and trace(H^2) / norm.

    Values that each have a small residual can still fail this by many digits.
    """
    diagonal = h.diagonal()
    first = (values - diagonal).sum()
    second = (values**2 - diagonal**2).sum() - 2 * (h.diagonal(1) * h.diagonal(-1)).sum()
    return float(np.maximum(abs(first), abs(second) / norm))


def hessenberg_eigenvalues(h: Array, blocks: list[slice], context: Context) -> Array | None:
    """The eigenvalues, block after block, or None if they are not backward stable as a set."""
    norm = float(np.linalg.norm(h))
    allowed = stability_limit(len(h)) * norm
    values = h.diagonal().astype(complex)
    for block in blocks:
        if block.stop - block.start > 1:
            if (found := block_eigenvalues(h[block, block], allowed, context)) is None:
                return None
            values[block] = found
    return values if norm == 0 or trace_error(h, values, norm) <= allowed else None


def block_eigenvalues(h: Array, allowed: float, context: Context) -> Array | None:
    """`allowed` is the backward error that the whole matrix permits."""
    stack = h[None]
    values: Array = start_values(stack, context) if len(h) > 2 else leaf_eigenvalues(stack)
    if len(h) == 2:
        return symmetrise(values[0]) if np.isrealobj(h) and values.imag.any() else values[0]
    finder = RootFinder(stack, values, context)
    # The margin leaves room for the errors of the other blocks and of the reduction.
    for recurrence, limit in (hyman, allowed / 4), (twofold_hyman, allowed):
        if finder.converge(recurrence):
            values = symmetrise(finder.roots[0]) if np.isrealobj(h) else finder.roots[0]
            if trace_error(h, values, finder.norm[0]) <= limit:
                return values
    return None


def start_values(h: Array, context: Context) -> Array:
    """The eigenvalues of the two halves of each matrix of a stack, roughly."""
    stack, n, _ = h.shape
    k = n // 2
    halves = np.concatenate([h[:, :k, :k], h[:, -k:, -k:]])
    if k <= 2:
        roots = leaf_eigenvalues(halves)
    elif k <= _LARGEST_UNSOLVED:
        roots = start_values(halves, context)
    else:
        finder = RootFinder(halves, start_values(halves, context), context)
        finder.approximate()
        roots = finder.roots
    return np.hstack([roots[:stack], h[:, k : n - k, k], roots[stack:]])


def leaf_eigenvalues(h: Array) -> Array:
    """For order 1 and 2 the paths are known in closed form."""
    h = h.astype(complex)
    values = h.diagonal(0, 1, 2).copy()
    if h.shape[1] == 2:
        half, coupling = (h[:, 0, 0] - h[:, 1, 1]) / 2, h[:, 0, 1] * h[:, 1, 0]
        root = np.sqrt(half * half + coupling)
        larger = np.where(abs(half + root) >= abs(half - root), half + root, half - root)
        shift = np.where(larger == 0, 0, coupling / larger)
        values[:, 0] += shift
        values[:, 1] -= shift
    return values
