"""Takes the drift out of a chain or a grid, on which Osborne's iteration stalls: each inner row is
balanced already. D makes |b_ij| = |b_ji| along the heaviest spanning tree of nonzero pairs."""

import numpy as np

from ...._numerics.rounding import abs2
from ...._types import Array
from .balance import balance
from .block_triangular import block_triangular_form
from .equilibrate import rounded_exponents

_LEAST_RANGE = 8  # bits; a smaller drift costs fewer than three digits
_UNEVEN = 4  # bits, of which the rounding of the exponents makes two


def chain_exponents(a: Array) -> Array | None:
    """log2 D, or None unless D is far from I and shrinks the matrix more than Osborne's does. The
    Frobenius norm is the test, since it is least for the matrix that is nearest to normal."""
    if len(a) < 3 or (a[0].all() and a[:, 0].all()):
        return None
    level = _levels(abs(a))
    if not np.ptp(level) > _LEAST_RANGE:
        return None
    usual = balance(a, block_triangular_form(a))
    beyond = level - usual.diagonal
    if np.ptp(beyond) <= _LEAST_RANGE:
        return None
    squares = abs2(usual.matrix)
    growth = (squares * (np.exp2(2 * (beyond - beyond[:, None])) - 1)).sum(where=squares > 0)
    return rounded_exponents(level) if growth <= 0 else None


def evens_all_pairs(a: Array, exponents: Array) -> bool:
    """As in a true chain. If not, the exponents may spoil small entries."""
    i, j = a.nonzero()
    drift = np.log2(abs(a[i, j])) - np.log2(abs(a[j, i]))
    return bool((abs(drift - 2 * (exponents[i] - exponents[j])) <= _UNEVEN).all())


def _levels(size: Array) -> Array:
    """By Prim's algorithm, which reaches each node after its parent."""
    n = len(size)
    pairs = np.sqrt(size) * np.sqrt(size.T)
    # The weight is that of the heaviest pair that joins a node to the tree, and -1 within it.
    level, weight, parent = np.zeros(n), np.zeros(n), np.full(n, -1)
    for _ in range(n):
        i = weight.argmax()
        if (p := parent[i]) >= 0:
            level[i] = level[p] + (np.log2(size[i, p]) - np.log2(size[p, i])) / 2
        weight[i] = -1
        heavier = (weight >= 0) & (pairs[i] > weight)
        parent[heavier], weight[heavier] = i, pairs[i, heavier]
    return level
