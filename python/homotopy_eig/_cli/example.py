"""The matrix of --example."""

import numpy as np

from .._types import Array


def frank_matrix(n: int = 12) -> Array:
    """F[i, j] = n - max(i, j) for j >= i - 1, counting from 0.

    Its eigenvalues are positive and come in reciprocal pairs. The small ones are so ill-conditioned
    that a backward stable solver loses more than half their digits.
    """
    i, j = np.indices((n, n))
    return np.where(j >= i - 1, n - np.maximum(i, j), 0.0)
