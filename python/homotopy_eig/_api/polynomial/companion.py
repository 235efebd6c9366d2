"""A pencil that has exactly the eigenvalues of a polynomial. See docs/polynomials.md.

With w = 2^g m and z = (v, m v, ..., m^(d-1) v), the rows of A z = w B z are

    c z_(k+1) = w 2^-g c z_k,    -sum_(k<d) 2^(g k) A_k z_k = w 2^(g (d-1)) A_d z_(d-1).

g makes the outer coefficients equally large, and c is the size of the largest coefficient (Fan, Lin
and Van Dooren). Both are powers of two, so nothing is rounded.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..._input.operand import Operand, require_finite
from ..._types import Array

_LARGEST_EXPONENT = 1000  # of a factor that is itself a normal number


@np.errstate(all="ignore")
def companion_pencil(coefficients: Sequence[Operand]) -> tuple[Operand, Operand]:
    """The coefficients have one shape, and start with the constant one."""
    degree = len(coefficients) - 1
    values = np.array([x.values for x in coefficients])
    sizes = abs(values).max(axis=(-2, -1), initial=0)
    if not sizes.max(initial=0) < np.inf:
        for k, x in enumerate(values):
            require_finite(x, f"a{k}")
    errors = None
    if any(x.error is not None for x in coefficients):
        errors = _gather([x.error for x in coefficients], values.shape[1:])
    tails = [
        _gather([x.tails[k] if k < len(x.tails) else None for x in coefficients], values.shape[1:])
        for k in range(max(len(x.tails) for x in coefficients))
    ]
    factors = _choose_factors(sizes)
    for x in values, *tails, *(() if errors is None else (errors,)):
        if not (exact := _scales_exactly(x, factors[: degree + 1])).all():
            factors = np.where(exact.all(axis=(0, -2, -1))[..., None, None], factors, 1)
    scale = factors[: degree + 1]
    a, b = _arrange(values * scale, factors[-2], factors[-1])
    a_error, b_error = (None, None) if errors is None else map(abs, _arrange(errors * scale, 0, 0))
    rest = [_arrange(x * scale, 0, 0) for x in tails]
    return (
        Operand(a, a_error, tuple(x[0] for x in rest)),
        Operand(b, b_error, tuple(x[1] for x in rest)),
    )


def _gather(parts: Sequence[Array | None], shape: tuple[int, ...]) -> Array:
    return np.array([np.zeros(shape) if x is None else x for x in parts])


def _choose_factors(sizes: Array) -> Array:
    """For each polynomial, the factors of its coefficients, then c and 2^-g c."""
    exponents = [_choose_exponents(x) for x in sizes.reshape(len(sizes), -1).T.tolist()]
    factors = np.ldexp(1.0, np.array(exponents, dtype=np.int32).T)
    return factors.reshape(len(sizes) + 2, *sizes.shape[1:], 1, 1)


def _choose_exponents(sizes: list[float]) -> list[int]:
    degree = len(sizes) - 1
    found = [(k, math.frexp(size)[1]) for k, size in enumerate(sizes) if size] or [(0, 1)]
    (low, first), (high, last) = found[0], found[-1]
    g = round((first - last) / (high - low)) if high > low else 0
    c = max(exponent + g * k for k, exponent in found) - 1
    chosen = [*(g * min(k, degree - 1) for k in range(degree + 1)), c, c - g]
    return chosen if max(map(abs, chosen)) <= _LARGEST_EXPONENT else [0] * len(chosen)


def _scales_exactly(x: Array, factors: Array) -> Array:
    """A product with a power of two is exact unless it leaves the range."""
    parts = x.view(float)
    exact: Array = parts * factors / factors == parts
    return exact


def _arrange(blocks: Array, above: Array | float, beside: Array | float) -> tuple[Array, Array]:
    """`above` and `beside` multiply the identities in A and in B."""
    degree, lead, n = len(blocks) - 1, blocks.shape[1:-2], blocks.shape[-1]
    order = degree * n
    top, pencil = order - n, np.zeros((2, *lead, order, order), blocks.dtype)
    a, b = pencil
    flat = pencil.reshape(2, *lead, 1, order * order)
    flat[0, ..., n : top * order : order + 1] = above
    flat[1, ..., : top * order : order + 1] = beside
    for k in range(degree):
        np.negative(blocks[k], out=a[..., top:, k * n : (k + 1) * n])
    b[..., top:, top:] = blocks[degree]
    return a, b
