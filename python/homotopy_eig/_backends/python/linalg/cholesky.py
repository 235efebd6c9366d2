"""The inverse of a Cholesky factor."""

import numpy as np
from scipy.linalg import lapack

from ...._types import Array


def inverse_cholesky(g: Array) -> Array | None:
    """The upper triangular C with C^H G C = I. None unless G is positive definite."""
    letter = "z" if np.iscomplexobj(g) else "d"
    factor, failed = getattr(lapack, letter + "potrf")(g)
    if not failed:
        factor, failed = getattr(lapack, letter + "trtri")(factor)
    return None if failed or not np.isfinite(factor).all() else np.asarray(factor)
