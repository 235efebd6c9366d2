"""A Hermitian matrix from one of its triangles, and the test that it is positive definite."""

import numpy as np
from scipy.linalg import get_lapack_funcs

from ..._input.operand import Operand
from ..._types import Array


def mirrored(x: Array, lower: bool) -> Array:
    n = x.shape[-1]
    kept = np.tri(n, dtype=bool)
    whole: Array = np.where(kept if lower else kept.T, x, x.swapaxes(-1, -2).conj())
    if whole.dtype.kind == "c":
        whole.imag[..., range(n), range(n)] = 0
    return whole


def from_triangle(a: Operand, lower: bool) -> Operand:
    error = None if a.error is None else mirrored(a.error, lower)
    return Operand(mirrored(a.values, lower), error, tuple(mirrored(x, lower) for x in a.tails))


def cholesky(b: Array) -> Array:
    """L with b = L L^H, for a finite Hermitian matrix or stack."""
    try:
        return np.linalg.cholesky(b)
    except np.linalg.LinAlgError:
        (factor,) = get_lapack_funcs(["potrf"], [b])
        orders = ((factor(b[index], lower=True)[1], index) for index in np.ndindex(b.shape[:-2]))
        order, index = next((found for found in orders if found[0]), (b.shape[-1], ()))
        name = f"b{list(index)}" if index else "b"
        raise np.linalg.LinAlgError(
            f"the leading minor of order {order} of {name} is not positive definite. "
            "homotopy_eig solves such a pencil"
        ) from None
