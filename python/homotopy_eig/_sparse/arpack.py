"""Approximate eigenvectors from ARPACK. What fails to converge is left out."""

import inspect
from typing import Any, NamedTuple

import numpy as np

from .._types import Array
from .hermitian import Sparse
from .policy import LEAST_BASIS, POLISHED
from .probe import Operator


class Settings(NamedTuple):
    """The keywords of SciPy's `eigsh` that steer ARPACK."""

    rng: np.random.Generator
    v0: Array | None = None
    ncv: int | None = None
    maxiter: int | None = None

    def basis_size(self, number: int) -> int:
        return max(2 * number + 1, LEAST_BASIS, self.ncv or 0)


def dominant_vectors(
    operator: Operator,
    mass: Sparse | None,
    number: int,
    side: int,
    start: Array,
    restarts: int,
    settings: Settings,
) -> Array:
    """Of x -> operator(mass x): the highest for side 1, the lowest for -1, the largest for 0."""
    from scipy.sparse import linalg  # it takes a while to import

    n, is_complex = len(start), np.iscomplexobj(start)
    solver: Any = linalg.eigs if is_complex else linalg.eigsh
    wrap: Any = linalg.LinearOperator
    linear = wrap((n, n), matvec=operator, dtype=start.dtype)
    keywords: dict[str, Any] = {
        "which": ("LM", "LR", "SR")[side] if is_complex else ("LM", "LA", "SA")[side],
        "ncv": min(settings.basis_size(number), n),
        "maxiter": settings.maxiter or restarts,
        "tol": POLISHED,
    }
    if mass is not None:
        keywords |= {"M": mass.astype(start.dtype, copy=False), "sigma": 0.0, "OPinv": linear}
    if "rng" in inspect.signature(solver).parameters:  # from SciPy 1.17 on
        keywords["rng"] = settings.rng
    try:
        with np.errstate(all="ignore"):
            return np.ascontiguousarray(solver(linear, number, v0=start, **keywords)[1])
    except linalg.ArpackNoConvergence as failure:
        return np.array(failure.eigenvectors, start.dtype).reshape(n, -1)
    except linalg.ArpackError:  # it met an invariant subspace, and found no way on
        return np.zeros((n, 0), start.dtype)
