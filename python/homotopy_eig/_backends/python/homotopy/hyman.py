"""Hyman's recurrence for a stack of unreduced Hessenberg matrices, each with many shifts z.

With x[n-1] = 1, row i of (z - H) x = p e_0 gives

    x[i-1] = (z x[i] - sum_{j>=i} h[i,j] x[j]) / h[i,i-1],

and row 0 gives p = det(z - H) / (product of the subdiagonal).
"""

from typing import NamedTuple

import numpy as np

from ...._types import Array

# Subdiagonal entries are at least this, in a matrix whose entries are about 1 at most. One row
# then enlarges x by 2^115 at most, and a block of eight rows cannot overflow.
SMALLEST_SUBDIAGONAL = 2.0**-100
_ROWS = 8
# x is scaled back to 1 once it exceeds this.
RESCALE_ABOVE = 2.0**80


class Scaled(NamedTuple):
    """The numbers mantissa 2^exponent."""

    mantissa: Array
    exponent: Array


def hyman_vectors(h: Array, z: Array) -> tuple[Scaled, Array]:
    """p (stack, shifts), and x (stack, n, shifts) scaled as its mantissa is."""
    stack, n, _ = h.shape
    storage = np.empty((stack, n + 1, z.shape[1]), dtype=complex)
    x, found = storage[:, 1:], storage[:, :-1]  # found[i] is x[i-1], and found[0] is p
    x[:, -1] = 1
    parts = storage.view(h.dtype)  # a real H acts on the real and imaginary parts alike
    exponent = np.zeros(z.shape, dtype=int)
    diagonal = h.diagonal(0, 1, 2)[:, :, None]
    reciprocals = np.ones((stack, n, 1), dtype=h.dtype)
    reciprocals[:, 1:, 0] = 1 / h.diagonal(-1, 1, 2)
    for last in range(n, 0, -_ROWS):
        first = max(last - _ROWS, 0)
        sums = h[:, first:last, last:] @ parts[:, last + 1 :]
        pivots = z[:, None] - diagonal[:, first:last]  # exact where the two are close
        for i in reversed(range(first, last)):
            row = (pivots[:, i - first] * x[:, i]).view(h.dtype) - sums[:, i - first]
            row -= (h[:, i : i + 1, i + 1 : last] @ parts[:, i + 2 : last + 1])[:, 0]
            np.multiply(row, reciprocals[:, i], out=parts[:, i])
        largest = abs(found[:, first:last]).max(axis=1)
        if largest.max() > RESCALE_ABOVE:
            matrices, shifts = np.nonzero(largest > RESCALE_ABOVE)
            by = np.frexp(largest[matrices, shifts])[1]
            storage[matrices, first:, shifts] *= np.ldexp(1.0, -by)[:, None]
            exponent[matrices, shifts] += by
    return Scaled(found[:, 0], exponent), x


def hyman(h: Array, z: Array) -> Scaled:
    return hyman_vectors(h, z)[0]
