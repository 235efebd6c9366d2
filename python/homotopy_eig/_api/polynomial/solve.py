"""From NumPy coefficients to the eigenpairs of their polynomial. See docs/polynomials.md."""

from collections.abc import Sequence

import numpy as np

from ..._input.exact import to_exact
from ..._input.operand import as_square, is_single
from ..._numerics.rounding import UNIT_ROUNDOFF, up
from ..._result import EigResult
from ..._system.memory import require_memory
from ..._types import AnyArray
from ..options import Options
from ..single import in_single
from ..solve import solve
from .companion import companion_pencil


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
        result = with_short_vectors(result, degree)
    return in_single(result, a.values, b.values, options) if single else result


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


@np.errstate(all="ignore")
def with_short_vectors(result: EigResult, degree: int) -> EigResult:
    """Each block of an exact vector of the pencil is 0 or an eigenvector of the polynomial.

    This takes the one that holds the largest entry, which is real and positive already.
    """
    rows, shape = result.eigenvectors.swapaxes(-1, -2), result.eigenvalues.shape
    n = shape[-1] // degree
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
