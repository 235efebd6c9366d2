"""One number of Python, NumPy, mpmath, SymPy or python-flint, as ratios of integers."""

import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._numerics.rounding import underflow_unit, up
from .operand import not_finite, out_of_range

# Of ten or two. It is far outside the range of doubles, and beyond it a ratio fills the memory.
LARGEST_EXPONENT = 5000


class Part(NamedTuple):
    """A real number within `radius` of top / bottom. Only a ball has a radius, an expression
    such as sqrt(2), and a number that is too small for LARGEST_EXPONENT."""

    top: int
    bottom: int = 1
    radius: float = 0.0


_ZERO = Part(0)


def parts_of(entry: Any, name: str) -> tuple[Part, Part]:
    """The real and the imaginary part."""
    if type(entry) in (int, Fraction) or (type(entry) is Decimal and _is_moderate(entry)):
        return Part(*entry.as_integer_ratio()), _ZERO  # the usual ones, without the tests below
    if isinstance(entry, np.ndarray) and entry.ndim == 0:
        entry = entry[()]
    if isinstance(entry, getattr(sys.modules.get("sympy"), "Basic", ())):
        from .symbolic import bounds_of

        real, imaginary = bounds_of(entry, name)
        return _between(*real, name), _between(*imaginary, name)
    is_complex = isinstance(entry, numbers.Complex) and not isinstance(entry, numbers.Real)
    if is_complex or hasattr(entry, "_mpc_") or type(entry).__name__ == "acb":
        return _real(entry.real, name), _real(entry.imag, name)
    return _real(entry, name), _ZERO


def is_zero(entry: Any, name: str) -> bool:
    """A comparison would not tell: a ball about 0 may not be, and SymPy's 0.0 is unequal to 0."""
    return not any(part.top or part.radius for part in parts_of(entry, name))


def _between(low: Any, high: Any, name: str) -> Part:
    first, last = _real(low, name), _real(high, name)
    if first == last:
        return first
    ends = Fraction(first.top, first.bottom), Fraction(last.top, last.bottom)
    if (width := ends[1] - ends[0]) > sys.float_info.max:
        raise out_of_range(name)
    radius = up(float(width) + first.radius + last.radius, underflow_unit())
    return Part(*((ends[0] + ends[1]) / 2).as_integer_ratio(), float(radius))


def _is_moderate(x: Decimal) -> bool:
    return x.is_finite() and abs(x.adjusted()) <= LARGEST_EXPONENT


def _real(x: Any, name: str) -> Part:
    if type(x).__name__ == "arb":  # a ball stands for all its numbers
        if not x.is_finite():
            raise not_finite(name)
        mantissa, exponent = x.mid().man_exp()
        centre = _binary(int(mantissa), int(exponent), name)
        radius = up(float(x.rad()), underflow_unit()) if x.rad() != 0 else 0.0
        return centre._replace(radius=radius + centre.radius)
    if hasattr(x, "_mpf_"):
        if callable(x):
            raise ValueError(f"{name} holds an endless constant of mpmath: round it")
        sign, mantissa, exponent, _ = x._mpf_
        if not mantissa and exponent:
            raise not_finite(name)
        return _binary(int(-mantissa if sign else mantissa), int(exponent), name)
    if isinstance(x, Decimal) and x.is_finite() and not _is_moderate(x):
        return _binary(1, x.adjusted(), name) if x else _ZERO  # only its size matters
    if isinstance(x, np.bool_):
        x = int(x)
    if hasattr(x, "numerator"):
        return Part(int(x.numerator), int(x.denominator))
    if not hasattr(x, "as_integer_ratio"):
        raise ValueError(f"{name} must hold numbers, but it holds a {type(x).__name__}")
    if isinstance(x, float | np.floating) and x == 0 and _has_digits(x):
        return Part(0, 1, float(np.finfo(type(x)).tiny))  # the thread takes a subnormal for 0
    try:
        return Part(*x.as_integer_ratio())
    except (OverflowError, ValueError):
        raise not_finite(name) from None


def _has_digits(x: Any) -> bool:
    x = np.asarray(x)
    return x.dtype.char in "efd" and int(x.view(f"u{x.itemsize}")) % 2 ** (8 * x.itemsize - 1) != 0


def _binary(mantissa: int, exponent: int, name: str) -> Part:
    if (size := mantissa.bit_length() + exponent) > LARGEST_EXPONENT:
        raise out_of_range(name)
    if size <= -LARGEST_EXPONENT:
        return Part(0, 1, underflow_unit())
    return Part(mantissa << exponent) if exponent >= 0 else Part(mantissa, 1 << -exponent)
