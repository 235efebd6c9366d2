"""A Hermitian matrix from one of its triangles, and the test that it is positive definite."""

from typing import Any

import numpy as np
from scipy.linalg import lapack

from ..._input.exact import to_exact
from ..._input.operand import Operand
from ..._types import Array


def read_triangle(x: Array, lower: bool, name: str) -> Operand:
    """From the caller's numbers, of any type. The other triangle may hold anything."""
    if x.dtype.char in "gGO":  # whose conversion refuses what is not a finite number
        x = np.where(_triangle(x, lower), x, 0)
    return from_triangle(to_exact(x, name), lower)


def from_triangle(a: Operand, lower: bool) -> Operand:
    return a.map(lambda x: _mirrored(x, lower))


def _triangle(x: Array, lower: bool) -> Array:
    index = np.arange(x.shape[-1])
    return index[:, None] >= index if lower else index[:, None] <= index


def _mirrored(x: Array, lower: bool) -> Array:
    whole: Array = np.where(_triangle(x, lower), x, x.swapaxes(-1, -2).conj())
    if whole.dtype.kind == "c":
        np.einsum("...ii->...i", whole.imag)[...] = 0
    return whole


def cholesky(b: Array) -> Array:
    """L with b = L L^H, for a finite Hermitian matrix or stack."""
    try:
        return np.linalg.cholesky(b)
    except np.linalg.LinAlgError:
        factor: Any = lapack.dpotrf if np.isrealobj(b) else lapack.zpotrf
        orders = ((factor(b[index], lower=True)[1], index) for index in np.ndindex(b.shape[:-2]))
        order, index = next((found for found in orders if found[0]), (b.shape[-1], ()))
        name = f"b{list(index)}" if index else "b"
        raise np.linalg.LinAlgError(
            f"the leading minor of order {order} of {name} is not positive definite. "
            "homotopy_eig solves such a pencil"
        ) from None
