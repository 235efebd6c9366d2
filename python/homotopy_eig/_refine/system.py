"""The equations of an eigenpair, in doubles and in balls. See docs/refine.md, "The equations".

A point z stands for the value z_p and for the vector x that equals z but for x_p = 1. Then
F(z) = (A - z_p) x, and its derivative J is A - z_p with column p replaced by -x.
"""

from fractions import Fraction
from typing import Any, TypeAlias

import flint
import numpy as np

from .._input.entries import LARGEST_EXPONENT, parts_of
from .._numerics.pairs import unit_scale
from .._numerics.rounding import flushes_to_zero, up
from .._types import Array

Balls: TypeAlias = Any  # a flint.acb_mat
Ball: TypeAlias = Any  # a flint.arb or flint.acb
acb: Any = flint.acb
acb_mat: Any = flint.acb_mat
arb: Any = flint.arb
working_precision: Any = flint.ctx.workprec

_ENTRY_BITS = 128  # holds a double exactly, and more of a fraction than its rounding needs


class System:
    """For A = 2^-exponent times the caller's matrix, so that its parts are at most 1."""

    def __init__(self, a: Array) -> None:
        self.given, self.order = a, len(a)
        self._fractions: list[Any] = []  # the real and the imaginary part, unless doubles hold A
        self._bits = _ENTRY_BITS
        self.error: Any = 0.0  # bounds |A - rounded|, but for underflow
        if a.dtype.char in "efdFD":
            _require_readable(a)
            self.is_real = not a.imag.any()
            self.rounded, self.exponent = unit_scale(a.astype(np.promote_types(a.dtype, float)))
            with working_precision(_ENTRY_BITS):
                self._balls = acb_mat(a.tolist()) * power_of_two(-self.exponent)
        else:
            self._read_fractions(fractions_of(a))

    def _read_fractions(self, entries: list[tuple[Fraction, Fraction]]) -> None:
        n, parts = self.order, list(zip(*entries, strict=True))
        self.is_real = not any(parts[1])
        self._fractions = [
            flint.fmpq_mat(n, n, [flint.fmpq(*x.as_integer_ratio()) for x in part])
            for part in parts
        ]
        self.exponent = _exponent_above(max(abs(x) for part in parts for x in part))
        with working_precision(_ENTRY_BITS):
            self._balls = self._enclose()
            rounded = midpoints(self._balls).reshape(n, n)
            self.error = moduli_above(self._balls - acb_mat(rounded.tolist()))
        self.rounded = rounded.real if self.is_real else rounded

    def _enclose(self) -> Balls:
        real, imaginary = (acb_mat(flint.arb_mat(part)) for part in self._fractions)
        return (real + imaginary * acb(0, 1)) * power_of_two(-self.exponent)

    def balls(self) -> Balls:
        """A, to the working precision at least."""
        if self._fractions and self._bits < flint.ctx.prec:
            self._bits, self._balls = flint.ctx.prec, self._enclose()
        return self._balls

    def shifted(self, shift: Ball) -> Balls:
        a = acb_mat(self.balls())
        for i in range(self.order):
            a[i, i] -= shift
        return a

    def jacobian(self, z: Array, p: int) -> Array:
        j: Array = self.rounded - z[p] * np.eye(self.order)
        j[:, p] = -z
        j[p, p] = -1
        return j

    def ball_jacobian(self, z: Balls, p: int) -> Balls:
        j, x = self.shifted(z[p, 0]), vector_of(z, p)
        for i in range(self.order):
            j[i, p] = -x[i, 0]
        return j

    def residuals(self, points: list[tuple[Balls, int]]) -> list[Balls]:
        """F(z) for each (z, p). FLINT takes one large product much faster than many small ones."""
        vectors = [vector_of(z, p) for z, p in points]
        images = (self.balls() * side_by_side(vectors)).transpose().tolist()
        return [
            acb_mat(self.order, 1, image) - x * z[p, 0]
            for image, x, (z, p) in zip(images, vectors, points, strict=True)
        ]


def fractions_of(a: Array) -> list[tuple[Fraction, Fraction]]:
    """The real and the imaginary part of each entry, row by row."""
    entries = [parts_of(x, "a") for x in a.ravel().tolist()]
    if any(part.radius for entry in entries for part in entry):
        raise ValueError(
            "a must hold exact numbers: pass a ball's .mid(), and no number with an exponent "
            f"below -{LARGEST_EXPONENT}"
        )
    return [(Fraction(x.top, x.bottom), Fraction(y.top, y.bottom)) for x, y in entries]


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


def moduli_above(x: Balls) -> Array:
    """As doubles. Underflow may lose 2^-1022."""
    moduli = np.array([float(entry.abs_upper()) for entry in x.entries()])
    return np.asarray(up(moduli)).reshape(x.nrows(), x.ncols())


def power_of_two(exponent: int) -> Ball:
    return arb((1, exponent))


def exponent_of(x: Ball) -> int:
    """The least e with x < 2^e, for an exact and positive x; 0 for x = 0."""
    mantissa, exponent = x.man_exp()
    return int(mantissa.bit_length() + exponent)


def _exponent_above(x: Fraction) -> int:
    """The least e with x < 2^e, and 0 for x = 0."""
    e = x.numerator.bit_length() - x.denominator.bit_length()
    return e + (x >= Fraction(2) ** e) if x else 0


def _require_readable(a: Array) -> None:
    """A thread that takes subnormal numbers for zero would have us prove another matrix."""
    if flushes_to_zero():
        parts = np.concatenate([a.real.ravel(), a.imag.ravel()])
        if ((abs(parts).view(f"u{parts.itemsize}") != 0) & (parts == 0)).any():
            raise ValueError("a has subnormal entries, and this thread reads them as zero: scale a")
