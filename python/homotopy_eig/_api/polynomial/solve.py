"""From NumPy coefficients to the eigenpairs of their polynomial. See docs/polynomials.md."""

from collections.abc import Sequence

import numpy as np

from ..._input.operand import as_square, is_single, to_double
from ..._numerics.rounding import UNIT_ROUNDOFF, abs2, up
from ..._result import EigResult
from ..._system.memory import require_memory
from ..._types import AnyArray, Array
from ..options import Options
from ..single import round_to_single
from ..solve import solve
from .companion import companion_pencil


def solve_polynomial(
    coefficients: Sequence[AnyArray], options: Options, *, single: bool = False
) -> EigResult:
    arrays = [as_square(x, f"a{k}") for k, x in enumerate(coefficients)]
    shape = shared_shape([x.shape for x in arrays])
    degree, n = len(arrays) - 1, shape[-1]
    require_memory((*shape[:-2], degree * n, degree * n), options.right, options.certify)
    operands = [to_double(x, f"a{k}") for k, x in enumerate(arrays)]
    a, b = companion_pencil(
        [x if x.values.shape == shape else x.broadcast(shape) for x in operands]
    )
    result = solve(a, b, options, homogeneous=False)
    if result.eigenvectors is not None:
        result = _with_short_vectors(result, degree, n)
    return round_to_single(result, a.values) if single or is_single(*arrays) else result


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
    """Each block of an exact vector of the pencil is 0 or an eigenvector of the polynomial."""
    v = _largest_blocks(result.eigenvectors, degree, n)
    factor = abs2(v).sum(axis=-2) ** -0.5
    v *= factor[..., None, :]
    if (proof := result.certificate) is not None:
        radius = up(proof.eigenvector_radius * factor + 2 * UNIT_ROUNDOFF)
        radius[~(radius < 0.5)] = np.inf  # a ball that holds 0 says nothing
        proof.basis, proof.eigenvector_radius, proof.basis_radius = v, radius, radius.copy()
    return EigResult(result.eigenvalues, v, None, proof, result.info)


def _largest_blocks(z: Array, degree: int, n: int) -> Array:
    """Those that hold the largest entries, which are real and positive already."""
    if z.size == 0:
        return z[..., :n, :].copy()
    columns = z.swapaxes(-1, -2).reshape(-1, degree, n)
    chosen = z.real.argmax(axis=-2).ravel() // n
    v: Array = columns[np.arange(len(columns)), chosen]
    return v.reshape(*z.shape[:-1], n).swapaxes(-1, -2)
