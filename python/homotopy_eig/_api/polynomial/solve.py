"""From NumPy coefficients to the eigenpairs of their polynomial. See docs/polynomials.md."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._input.exact import to_exact
from ..._input.operand import as_square, is_single
from ..._numerics.rounding import UNIT_ROUNDOFF, flushes_to_zero, up
from ..._result import EigResult
from ..._system.memory import require_memory
from ..._types import AnyArray
from ..options import Options
from ..single import round_to_single
from ..solve import solve
from .companion import companion_pencil, small_companion_pencil

_QUICK_ORDER = 24  # of the largest pencil that the core's quick entry takes


def solve_polynomial(
    coefficients: Sequence[AnyArray], options: Options, *, single: bool = False
) -> EigResult:
    arrays = [as_square(x, f"a{k}", exact=True) for k, x in enumerate(coefficients)]
    shape = shared_shape([x.shape for x in arrays])
    degree, n = len(arrays) - 1, shape[-1]
    whole = *shape[:-2], degree * n, degree * n
    require_memory(whole, options.right, options.certify, native=False)
    single = single or is_single(*arrays)
    options = options.for_precision(single)
    a, b = companion_pencil([to_exact(x, f"a{k}").broadcast(shape) for k, x in enumerate(arrays)])
    result = solve(a, b, options, homogeneous=False)
    if result.eigenvectors is not None:
        with np.errstate(all="ignore"):
            result = _with_short_vectors(result, degree, n)
    return round_to_single(result, a.values) if single else result


@np.errstate(all="ignore")
def solve_quickly(core: Any, coefficients: Sequence[AnyArray], right: bool, certify: bool) -> Any:
    """The same result for small ndarrays of doubles, by the core's quick entry. Otherwise None."""
    first, degree = coefficients[0], len(coefficients) - 1
    n = len(first) if type(first) is np.ndarray and first.ndim == 2 else 0
    if not 0 < degree * n <= _QUICK_ORDER or flushes_to_zero():
        return None
    for x in coefficients:
        if type(x) is not np.ndarray or x.shape != (n, n) or x.dtype.char not in "dD":
            return None
    pencil = small_companion_pencil(coefficients)
    result = core(pencil[0], pencil[1], right, False, certify, None, None)
    return _with_short_vectors(result, degree, n) if right and result else result


def shared_shape(shapes: Sequence[tuple[int, ...]]) -> tuple[int, ...]:
    if len(set(shapes)) == 1:
        return shapes[0]
    mismatch = f"the coefficients must have the same shape, but they have {list(shapes)}"
    if len({shape[-1] for shape in shapes}) > 1:
        raise ValueError(mismatch)
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise ValueError(mismatch + ", which do not broadcast") from None


def _with_short_vectors(result: EigResult, degree: int, n: int) -> EigResult:
    """Each block of an exact vector of the pencil is 0 or an eigenvector of the polynomial.

    This takes the one that holds the largest entry, which is real and positive already.
    """
    rows, shape = result.eigenvectors.swapaxes(-1, -2), result.eigenvalues.shape
    if rows.size == 0:
        v, length = np.zeros((*shape, n), complex), np.ones(shape)
    else:
        starts = np.arange(0, rows.size, degree * n).reshape(shape)
        v = rows.reshape(-1, n).take((starts + rows.real.argmax(-1)) // n, 0)
        parts = v.view(float)
        length = np.hypot.reduce(parts, -1)
        parts /= length[..., None]
    v = v.swapaxes(-1, -2)
    if (proof := result.certificate) is not None:
        radius = up(proof.eigenvector_radius / length, floor=2 * UNIT_ROUNDOFF)
        radius = np.where(radius < 0.5, radius, np.inf)  # a ball that holds 0 says nothing
        proof.basis, proof.eigenvector_radius, proof.basis_radius = v, radius, radius.copy()
    return EigResult(result.eigenvalues, v, None, proof, result.info)
