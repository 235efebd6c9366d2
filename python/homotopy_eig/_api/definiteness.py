"""What to tell a caller whose b is not positive definite, or barely so."""

from typing import Any

import numpy as np
from scipy.linalg import lapack

from .._backends.interface import Hermitian, Status
from .._input.operand import Operand
from .._types import Array

_ROUNDING = 64  # units in the last place of the diagonal, by which a covariance may miss
REMEDY = (
    "b is singular to rounding, as a covariance of deficient rank is. Add a small multiple of the "
    "identity to it, or project a and b on its range"
)


def failing_minor(b: Array, lower: bool) -> int:
    """The order at which the Cholesky factorisation breaks down, or 0."""
    factor: Any = lapack.dpotrf if np.isrealobj(b) else lapack.zpotrf
    return int(factor(b, lower=lower)[1])


def hermitian_failure(
    b: Operand | None, k: int, status: Status, form: Hermitian, single: bool
) -> Exception:
    """For problem k of a flat stack, or the only one."""
    if b is None or status is Status.UNSTABLE:
        return np.linalg.LinAlgError("the homotopy reached no result")
    matrix, name = (b.values, "b") if b.values.ndim == 2 else (b.values[k], f"b[{k}]")
    if status is Status.SINGULAR:
        return np.linalg.LinAlgError(
            f"a is singular on the freedoms whose rows of {name} are 0, as it is for Lagrange "
            "multipliers or a massless mechanism. homotopy_eig solves such a pencil"
        )
    return not_definite(matrix, name, form.lower, form.type == 1, single)


def require_definite(b: Array, lower: bool) -> None:
    """For a matrix or stack of machine numbers."""
    b = b.astype(complex if b.dtype.kind == "c" else float, copy=False)
    for index in np.ndindex(b.shape[:-2]):
        if failing_minor(b[index], lower) and np.isfinite(b[index]).all():
            raise not_definite(b[index], f"b{list(index) or ''}", lower, False, False)


def not_definite(b: Array, name: str, lower: bool, massless: bool, single: bool) -> Exception:
    """With `massless`, rows of zeros are allowed."""
    triangle = np.tril(b) if lower else np.triu(b)
    diagonal = b.diagonal().real
    is_zero = ~(triangle.any(axis=0) | triangle.any(axis=1))
    b = triangle + np.diag(is_zero & massless)
    order = failing_minor(b, lower) or len(b)
    shift = _ROUNDING * np.sqrt(len(b)) * np.finfo(np.float32 if single else float).eps * diagonal
    is_close = not failing_minor(b + np.diag(shift), lower)
    return np.linalg.LinAlgError(
        f"the leading minor of order {order} of {name} is not positive definite. "
        + (REMEDY if is_close else "homotopy_eig solves such a pencil")
    )
