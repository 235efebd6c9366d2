"""Proves that a block in long numbers has nearly the eigenvalues that the others leave over.

See docs/certificate.md, "Long columns for the block".
"""

from typing import NamedTuple

import numpy as np

from ...._numerics.rounding import down, norm_above, up
from .enclosure import Enclosure


class Deflation(NamedTuple):
    """B Q* = C Q* T*, and T* has the eigenvalues that do not pair off with the other values."""

    block_error: float  # at least the 2-norm of T* - T
    vector_error: float  # at least that of D (Q* - Q)


def deflate_block(
    e: Enclosure, residual: float = 0.0, image_drift: float = 0.0, block_drift: float = 0.0
) -> Deflation | None:
    """For long Q and T in place of the block's columns and of c + N. The arguments bound the
    Frobenius norms of B Q - C Q T, of the change of C Q, and of that of T."""
    if (s := e.similarity) is None or not len(s.block):
        return None
    if not (defect := up(s.defect + image_drift * norm_above(s.y))) < 0.5:
        return None
    # |E_jk| <= y_j |R e_k| / (1 - defect) in the new basis.
    good, h = slice(len(e.distances)), up(residual / (1 - defect))
    p = up(norm_above(s.y[good.stop :]) * h)
    distances = down(down(e.distances) - up(block_drift))
    # Then the eigenvalue of no w_j is one of T*.
    if not (distances > up(abs(e.shift) + e.radius + 2 * p)[good]).all():
        return None
    sigma = ((s.y * s.residual)[good] / ((1 - defect) * distances)).sum()
    # The subspace's Riccati map then keeps |X_j| <= 2 y_j h / d_j.
    if not up((1 + 2 * sigma) * (1 + 2 * p / distances.min(initial=np.inf))) <= 2:
        return None
    return Deflation(2 * p, up(2 * h * ((s.length * s.y)[good] / distances).sum()))
