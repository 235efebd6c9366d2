"""The Newton step on eigenpairs (z, b) of a Hessenberg matrix: the new vector is (H - z)^-1 b.

Pivoted LU by columns, from the last: (H - z) G = U. Each column of U is used at once in the back
substitution U y = b and then dropped, so a shift needs O(n) storage. x = G y.

The columns go in panels. What a panel does to the rows above it is a combination of its columns
and the one carried in. Rows of the identity, eliminated in their place, record the coefficients,
and one matrix product applies them.
"""

import numpy as np

from ...._numerics.product import multiply
from ...._types import Array

_PANEL = 24
# Entries of y are scaled back to 1 once they exceed this.
_LARGEST_ENTRY = 2.0**200


def newton_step(h: Array, z: Array, least_pivot: Array, b: Array) -> tuple[Array, Array]:
    """Multiples of unit length of (H - z)^-1 b, a column for each shift, and their residuals
    |(H - z) x| but for rounding errors. Pivots below `least_pivot` are raised to it."""
    n, count = b.shape
    y, residual = b.astype(complex), np.linalg.norm(b, axis=0)
    carried = np.zeros((n, count), dtype=complex)  # the column still to be eliminated
    carried += h[:, -1:]
    carried[-1] -= z
    multiplier, exchanged = np.empty((n, count), dtype=complex), np.empty((n, count), dtype=bool)

    def solve_row(entries: Array, k: int, pivot: Array, *scaled_too: Array) -> Array:
        """Divides entry k by the pivot, and returns the pivot's reciprocal."""
        over: Array = np.reciprocal(np.where(abs(pivot) < least_pivot, least_pivot, pivot))
        entries[k] *= over
        size = abs(entries[k])
        if size.max() > _LARGEST_ENTRY:
            factor = np.where(size > _LARGEST_ENTRY, np.ldexp(1.0, -np.frexp(size)[1]), 1)
            for array in (entries, residual, *scaled_too):
                array *= factor
        return over

    for last in range(n - 1, 0, -_PANEL):
        first = max(last - _PANEL, 0)
        extra = last - first + 1 if first else 0  # rows of coefficients, the carried column's last
        identity = np.eye(extra, last - first + 1, dtype=complex)
        panel = np.vstack([identity[:, :-1], h[first : last + 1, first:last]])
        column = np.vstack([identity[:, -1:].repeat(count, axis=1), carried[first : last + 1]])
        side = np.vstack([np.zeros((extra, count)), y[first : last + 1]])
        for k in range(last, first, -1):
            i = extra + k - first
            below, fresh = h[k, k - 1], panel[:i, k - 1 - first, None].repeat(count, axis=1)
            fresh[-1] -= z
            exchanged[k] = exchange = abs(column[i]) < abs(below)
            over = solve_row(side, i, np.where(exchange, below, column[i]), y)
            multiplier[k] = np.where(exchange, column[i], below) * over
            u = np.where(exchange, fresh, column[:i])
            column = np.where(exchange, column[:i], fresh) - multiplier[k] * u
            side[:i] -= side[i] * u
        y[first : last + 1] = side[extra:]
        if first:
            above, old = h[:first, first:last], carried[:first]
            y[:first] += multiply(above, side[: extra - 1]) + old * side[extra - 1]
            carried[:first] = multiply(above, column[: extra - 1]) + old * column[extra - 1]
        carried[first] = column[extra]
    solve_row(y, 0, carried[0])

    for k in range(1, n):
        other, pivotal = y[k - 1], y[k] - multiplier[k] * y[k - 1]
        y[k - 1], y[k] = np.where(exchanged[k], (pivotal, other), (other, pivotal))
    length = np.linalg.norm(y, axis=0)
    return y / length, residual / length
