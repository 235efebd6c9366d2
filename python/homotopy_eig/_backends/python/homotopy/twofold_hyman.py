"""Hyman's recurrence in twice the working precision.

In working precision each shift sees its own perturbation of H, so ill-conditioned roots each have
a small residual and yet do not belong to one matrix. These determinants are those of H itself.

A twofold number is the unevaluated sum high + low. Sums of complex numbers, and their products
with real ones, round each part alone, so that the error-free transformations hold for them too.
"""

import numpy as np

from ...._types import Array
from .hyman import RESCALE_ABOVE, Scaled

# Columns that are taken one by one, before matrix products apply them to the rows above.
_PANEL = 24
# The 2 * 48 real products of slices with this many bits have an exact sum.
_SLICE_BITS = 23


def twofold_hyman(h: Array, z: Array) -> Scaled:
    """p, as from `hyman`, for a real subdiagonal."""
    parts = [_recur(matrix, shifts) for matrix, shifts in zip(h, z, strict=True)]
    return Scaled(*map(np.array, zip(*parts, strict=True)))


def _recur(h: Array, z: Array) -> Scaled:
    n, is_complex = len(h), h.imag.any()
    # Rows up to j hold (H - z) x over the columns so far, and row j + 1 then takes x[j].
    work = np.zeros((2, n + 1, len(z)), dtype=complex)
    work[0, n] = 1
    exponent = np.zeros(len(z), dtype=int)
    for last in range(n, 0, -_PANEL):
        first = max(last - _PANEL, 0)
        for j in reversed(range(first, last)):
            x, column = work[:, j + 1], h[first : j + 1, j, None]
            turned = 1j * x
            _add_product(work[:, first : j + 1], column.real, x)
            if is_complex:
                _add_product(work[:, first : j + 1], column.imag, turned)
            _add_product(work[:, j], -z.real, x)
            _add_product(work[:, j], -z.imag, turned)
            _divide(work[:, j], np.array(-h[j, j - 1].real if j else -1.0))
            size = abs(work[0, j])
            if size.max() > RESCALE_ABOVE:
                large = np.flatnonzero(size > RESCALE_ABOVE)
                by = np.frexp(size[large])[1]
                work[:, : last + 1, large] *= np.ldexp(1.0, -by)
                exponent[large] += by
        if first:
            _add_matrix_product(
                work[:, :first], h[:first, first:last], work[:, first + 1 : last + 1]
            )
    return Scaled(work[0, 0], exponent)


def _exact_sum(a: Array, b: Array) -> tuple[Array, Array]:
    """Knuth's."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _exact_product(a: Array, b: Array) -> tuple[Array, Array]:
    """Dekker's, for real a."""
    wide_a, wide_b = a * (2.0**27 + 1), b * (2.0**27 + 1)
    a1, b1 = wide_a - (wide_a - a), wide_b - (wide_b - b)
    a2, b2 = a - a1, b - b1
    product = a * b
    return product, (((a1 * b1 - product) + a1 * b2) + a2 * b1) + a2 * b2


def _add(total: Array, high: Array, low: Array | float) -> None:
    total[0], lost = _exact_sum(total[0], high)
    total[1] += lost + low


def _add_product(total: Array, a: Array, x: Array) -> None:
    high, low = _exact_product(a, x[0])
    _add(total, high, low + a * x[1])


def _divide(x: Array, divisor: Array) -> None:
    high, low = _exact_sum(x[0], x[1])
    x[0] = high / divisor
    back, lost = _exact_product(divisor, x[0])
    x[1] = (((high - back) - lost) + low) / divisor


def _slices(x: Array, axis: int) -> tuple[Array, Array, Array]:
    """x = x1 + x2 + x3, where along the axis x1 and x2 are small multiples of one unit each."""
    exponent = np.frexp(abs(x).max(axis=axis, keepdims=True))[1]
    rounder = np.ldexp(1.5, exponent + 52 - _SLICE_BITS) * (1 + 1j)
    x1 = (x + rounder) - rounder
    rest, rounder = x - x1, rounder * 2.0**-_SLICE_BITS
    x2 = (rest + rounder) - rounder
    return x1, x2, rest - x2


def _add_matrix_product(total: Array, a: Array, x: Array) -> None:
    """Only terms below 2^-46 of the largest are rounded (Ozaki, Ogita, Oishi and Rump)."""
    (a1, a2, a3), (x1, x2, x3) = _slices(a, 1), _slices(x[0], 0)
    _add(total, a1 @ x1, 0.0)
    small = np.hstack([a1, a2, a3]) @ np.vstack([x3 + x[1], (x2 + x3) + x[1], x[0]])
    _add(total, np.hstack([a1, a2]) @ np.vstack([x2, x1]), small)
