"""Eigenpairs of a Hermitian matrix: real ascending values and orthonormal vectors."""

import numpy as np
from scipy.linalg import lapack

from ....._types import Array
from ...linalg.balance import scale_only
from ..context import Context
from ..solve import Solution
from .halves import Tridiagonal, tridiagonal_eigenpairs

_PANEL = 32  # LAPACK needs this many columns of work space for its blocked code


def solve_hermitian(a: Array, vectors: bool, context: Context) -> Solution:
    b = scale_only(a)
    t, q = _tridiagonalise(b.matrix, vectors)
    values, x = tridiagonal_eigenpairs([t], vectors, context)[0]
    return Solution(b, values, None if q is None else q @ x)


def _tridiagonalise(a: Array, vectors: bool) -> tuple[Tridiagonal, Array | None]:
    """The real T = Q^H A Q, and Q if vectors are wanted."""
    if len(a) == 1:
        return Tridiagonal(a[0].real, np.zeros(0)), np.ones_like(a) if vectors else None
    names = ("dsytrd", "dorghr") if np.isrealobj(a) else ("zhetrd", "zunghr")
    reduce, accumulate = (getattr(lapack, name) for name in names)
    reflectors, diagonal, subdiagonal, tau, _ = reduce(a, lower=1, lwork=_PANEL * len(a))
    # They are stored as those of a Hessenberg reduction are.
    q = accumulate(reflectors, tau, lwork=_PANEL * len(a))[0] if vectors else None
    return Tridiagonal(diagonal, subdiagonal), q
