"""Numbers that no double holds, as sums of doubles with a bound on what is left."""

import numbers
from typing import Any

import numpy as np

from .._numerics.rounding import underflow_unit, up
from .._types import Array
from .operand import Operand, not_finite, to_double

# The rounds use no digit below 2^-960 of the largest entry, which this many doubles reach.
_MOST_TERMS = 19
# Each term of each entry takes a microsecond. Large arrays get fewer, but three at least.
_AFFORDABLE_TERMS, _LEAST_TERMS = 2_000_000, 3
_LARGEST_EXPONENT = 5000  # of ten or two; far outside the range of doubles

_Ratio = tuple[int, int]


def to_exact(a: Array, name: str = "a") -> Operand:
    """Any array of numbers. The sum is exact for machine numbers, but for underflow."""
    if a.dtype.kind == "O":
        return from_exact(a, name)
    rounded = to_double(a, name)
    if rounded.error is None:
        return rounded
    if a.dtype.kind in "iu":
        low = a & 0xFFFFFFFF  # both halves convert exactly, and so does what the sum loses
        return Operand(rounded.values, None, (((a - low) * 1.0 - rounded.values) + low * 1.0,))
    with np.errstate(under="ignore"):
        rest, tails = a - rounded.values, []
        for _ in range(2):  # enough for quadruple precision
            tails.append(rest.astype(rounded.values.dtype))
            rest = rest - tails[-1]
    error = np.where(rest != 0, up(abs(rest).astype(float), underflow_unit()), 0)
    return Operand(
        rounded.values, error if error.any() else None, tuple(t for t in tails if t.any())
    )


def from_exact(a: Array, name: str = "a") -> Operand:
    """An array of objects: int, float, Fraction, Decimal, or numbers of mpmath or python-flint."""
    count = min(max(_AFFORDABLE_TERMS // max(a.size, 1), _LEAST_TERMS), _MOST_TERMS)
    terms, error = np.zeros((count, a.size, 2)), np.zeros(a.size)
    known: dict[_Ratio, tuple[list[float], float]] = {}
    for k, entry in enumerate(a.flat):
        for side, (ratio, radius) in enumerate(_parts(entry, name)):
            if ratio not in known:
                known[ratio] = _expand(ratio, count, name)
            doubles, rest = known[ratio]
            terms[: len(doubles), k, side] = doubles
            error[k] += rest + radius
    if not np.isfinite(error).all():
        raise not_finite(name)
    whole = terms.view(complex) if terms[..., 1].any() else terms[..., 0].copy()
    values, *tails = whole.reshape(count, *a.shape)
    bound = up(error, floor=0).reshape(a.shape) if error.any() else None
    return Operand(values, bound, tuple(tail for tail in tails if tail.any()))


def _expand(ratio: _Ratio, count: int, name: str) -> tuple[list[float], float]:
    """Each double is the nearest to what the others leave, and the float bounds the rest."""
    (top, bottom), doubles = ratio, list[float]()
    while top:
        try:
            nearest = top / bottom
        except OverflowError:
            raise _out_of_range(name) from None
        if nearest == 0 or len(doubles) == count:
            return doubles, up(abs(nearest), underflow_unit())
        doubles.append(nearest)
        numerator, denominator = nearest.as_integer_ratio()
        top, bottom = top * denominator - numerator * bottom, bottom * denominator
        zeros = min((top & -top).bit_length(), (bottom & -bottom).bit_length()) - 1
        top, bottom = (top >> zeros, bottom >> zeros) if top else (0, 1)
    return doubles, 0.0


def _out_of_range(name: str) -> ValueError:
    return ValueError(f"{name} has entries beyond the range of double precision: scale it")


def _parts(entry: Any, name: str) -> list[tuple[_Ratio, float]]:
    """The real part and perhaps the imaginary one, each with the radius that it may have."""
    if isinstance(entry, np.ndarray) and entry.ndim == 0:
        entry = entry[()]
    is_complex = isinstance(entry, numbers.Complex) and not isinstance(entry, numbers.Real)
    if is_complex or hasattr(entry, "_mpc_") or type(entry).__name__ == "acb":
        return [_real(entry.real, name), _real(entry.imag, name)]
    return [_real(entry, name)]


def _real(x: Any, name: str) -> tuple[_Ratio, float]:
    if type(x).__name__ == "arb":  # a ball stands for all its numbers
        if not x.is_finite():
            raise not_finite(name)
        radius = up(float(x.rad()), underflow_unit()) if x.rad() != 0 else 0.0
        ratio, lost = _binary(*map(int, x.mid().man_exp()), name)
        return ratio, radius + lost
    if hasattr(x, "_mpf_"):
        sign, mantissa, exponent, _ = x._mpf_
        if not mantissa and exponent:
            raise not_finite(name)
        return _binary(int(-mantissa if sign else mantissa), int(exponent), name)
    if hasattr(x, "adjusted") and x.is_finite() and x and abs(x.adjusted()) > _LARGEST_EXPONENT:
        return _binary(1, x.adjusted(), name)  # a Decimal whose ratio would fill the memory
    if isinstance(x, np.bool_):
        x = int(x)
    if hasattr(x, "numerator"):
        return (int(x.numerator), int(x.denominator)), 0.0
    if not hasattr(x, "as_integer_ratio"):
        raise ValueError(f"{name} must hold numbers, but it holds a {type(x).__name__}")
    try:
        return x.as_integer_ratio(), 0.0
    except (OverflowError, ValueError):
        raise not_finite(name) from None


def _binary(mantissa: int, exponent: int, name: str) -> tuple[_Ratio, float]:
    if (size := mantissa.bit_length() + exponent) > _LARGEST_EXPONENT:
        raise _out_of_range(name)
    if size < -_LARGEST_EXPONENT + 1:
        return (0, 1), underflow_unit()
    return ((mantissa << exponent, 1) if exponent >= 0 else (mantissa, 1 << -exponent)), 0.0
