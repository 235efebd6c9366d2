"""Orthogonal eigenvectors of D + z z^T, after Gu and Eisenstat.

The computed roots x_i are the exact eigenvalues for a nearby z, with

    z_j^2 = (x_j - d_j) prod_{i != j} (x_i - d_j) / (d_i - d_j).

Its vectors z_j / (d_j - x_i) have small relative errors, and so are orthogonal however close the
roots are.
"""

import numpy as np

from ....._types import Array


def rank_one_vectors(d: Array, z: Array, origin: Array, offset: Array) -> Array:
    """Columns of unit length, for the roots origin + offset. Only the signs of z are used."""
    differences = (d - origin[:, None]) - offset[:, None]  # d_j - x_i
    gaps = d - d[:, None]
    np.fill_diagonal(gaps, -1)
    x = np.copysign(np.sqrt((differences / gaps).prod(axis=0)), z) / differences
    vectors: Array = x.T / np.linalg.norm(x, axis=1)
    return vectors
