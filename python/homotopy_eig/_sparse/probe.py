"""A few steps of Lanczos's method, for estimates. No proof rests on them."""

from collections.abc import Callable

import numpy as np

from .._backends.python.homotopy.context import Context
from .._backends.python.homotopy.hermitian.halves import Tridiagonal, tridiagonal_eigenpairs
from .._types import Array
from .policy import PROBE_STEPS

Operator = Callable[[Array], Array]
_EXHAUSTED = 2.0**-44  # what is left of a vector that lay in the space so far


@np.errstate(all="ignore")
def ritz_values(
    operator: Operator, start: Array, metric: Operator = np.asarray, purge: Operator = np.asarray
) -> Array:
    """Ascending values of x -> operator(metric(x)), for Hermitian maps and a definite metric.

    `purge` projects on the space that is meant, out of which rounding errors would grow.
    """
    basis = np.zeros((PROBE_STEPS, len(start)), start.dtype)
    diagonal: list[float] = []
    lengths: list[float] = []
    x, before = start, 0.0
    for step in range(min(PROBE_STEPS, len(start))):
        image = metric(x := purge(x))
        length = np.sqrt(np.vdot(x, image).real)
        if not _EXHAUSTED * before < length < np.inf:
            break
        basis[step] = x / length
        x = operator(image / length)
        lengths.append(length)
        diagonal.append(np.vdot(image, x).real / length)
        before = abs(diagonal[-1])
        for _ in range(2):
            x = x - (basis[: step + 1] @ metric(x).conj()).conj() @ basis[: step + 1]
    if not diagonal or not np.isfinite(diagonal).all():
        return np.zeros(0)
    t = Tridiagonal(np.array(diagonal), np.array(lengths[1:]))
    return tridiagonal_eigenpairs([t], False, Context(0))[0].values
