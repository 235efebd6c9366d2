"""The equations of an eigenpair, in doubles and in balls. See docs/refine.md, "The equations".

A point z stands for the value z_p and for the vector x that equals z but for x_p = 1. Then
F(z) = (A - z_p) x, and its derivative J is A - z_p with column p replaced by -x.
"""

from typing import Any, TypeAlias

import flint
import numpy as np

from .._input.operand import to_double
from .._numerics.pairs import unit_scale
from .._numerics.rounding import flushes_to_zero, scaled
from .._types import Array

Balls: TypeAlias = Any  # a flint.acb_mat
Ball: TypeAlias = Any  # a flint.arb or flint.acb
acb: Any = flint.acb
acb_mat: Any = flint.acb_mat
arb: Any = flint.arb
working_precision: Any = flint.ctx.workprec

_ENTRY_BITS = 128  # holds every machine number exactly


class System:
    """For A = 2^-exponent times the caller's matrix, so that its parts are at most 1."""

    def __init__(self, a: Array) -> None:
        _require_readable(a)
        # Long doubles are scaled before they are rounded, so that underflow loses next to nothing.
        unit, shift = unit_scale(a) if a.dtype.char in "gG" else (a, 0)
        values, error, _ = to_double(unit)
        self.order = len(a)
        self.is_real = not a.imag.any()
        self.rounded, exponent = unit_scale(values)
        self.exponent = shift + exponent
        # Bounds |A - rounded|, but for underflow.
        self.error = 0.0 if error is None else scaled(error, -exponent)
        with working_precision(_ENTRY_BITS):
            self.exact = acb_mat(*a.shape, _entries(a)) * power_of_two(-self.exponent)

    def jacobian(self, z: Array, p: int) -> Array:
        j: Array = self.rounded - z[p] * np.eye(self.order)
        j[:, p] = -z
        j[p, p] = -1
        return j

    def ball_jacobian(self, z: Balls, p: int) -> Balls:
        j, x = acb_mat(self.exact), vector_of(z, p)
        for i in range(self.order):
            j[i, i] -= z[p, 0]
            j[i, p] = -x[i, 0]
        return j

    def residuals(self, points: list[tuple[Balls, int]]) -> list[Balls]:
        """F(z) for each (z, p). FLINT takes one large product much faster than many small ones."""
        vectors = [vector_of(z, p) for z, p in points]
        images = (self.exact * side_by_side(vectors)).transpose().tolist()
        return [
            acb_mat(self.order, 1, image) - x * z[p, 0]
            for image, x, (z, p) in zip(images, vectors, points, strict=True)
        ]


def vector_of(z: Balls, p: int) -> Balls:
    x = acb_mat(z)
    x[p, 0] = 1
    return x


def side_by_side(columns: list[Balls]) -> Balls:
    return acb_mat([x.entries() for x in columns]).transpose()


def column(z: Array) -> Balls:
    return acb_mat(len(z), 1, z.tolist())


def midpoints(x: Balls) -> Array:
    """As a flat array of doubles."""
    return np.array([complex(entry) for entry in x.entries()])


def power_of_two(exponent: int) -> Ball:
    return arb((1, exponent))


def exponent_of(x: Ball) -> int:
    """The least e with x < 2^e, for an exact and positive x."""
    mantissa, exponent = x.man_exp()
    return int(mantissa.bit_length() + exponent)


def _entries(a: Array) -> list[Any]:
    if a.dtype.char not in "gG":
        return list((a.astype(int) if a.dtype.kind == "b" else a).ravel().tolist())
    return [acb(_from_long(entry.real), _from_long(entry.imag)) for entry in a.flat]


def _from_long(x: Any) -> Ball:
    numerator, denominator = x.as_integer_ratio()
    return arb(numerator) / denominator


def _require_readable(a: Array) -> None:
    """A thread that takes subnormal numbers for zero would have us prove another matrix."""
    if flushes_to_zero() and a.dtype.kind in "fc" and a.real.itemsize <= 8:
        parts = np.concatenate([a.real.ravel(), a.imag.ravel()])
        if ((abs(parts).view(f"u{parts.itemsize}") != 0) & (parts == 0)).any():
            raise ValueError("a has subnormal entries, and this thread reads them as zero: scale a")
