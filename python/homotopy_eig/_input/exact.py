"""Numbers that no double holds, as sums of doubles with a bound on what is left."""

import numpy as np

from .._numerics.rounding import underflow_unit, up
from .._types import Array
from .entries import Part, parts_of
from .operand import Operand, lost_of_integers, not_finite, out_of_range, to_double

# The rounds use no digit below 2^-960 of the largest entry, which this many doubles reach.
_MOST_TERMS = 19
# Each term of each entry takes a microsecond. Large arrays get fewer, but three at least.
_AFFORDABLE_TERMS, _LEAST_TERMS = 2_000_000, 3


def to_exact(a: Array, name: str = "a") -> Operand:
    """Any array of numbers. The sum is exact for machine numbers, but for underflow."""
    if a.dtype.kind == "O":
        return from_exact(a, name)
    rounded = to_double(a, name)
    if rounded.error is None:
        return rounded
    if a.dtype.kind in "iu":
        return Operand(rounded.values, None, (lost_of_integers(a, rounded.values),))
    with np.errstate(under="ignore"):
        rest, tails = a - rounded.values, []
        for _ in range(2):  # enough for quadruple precision
            tails.append(rest.astype(rounded.values.dtype))
            rest = rest - tails[-1]
    error = np.where(rest != 0, up(abs(rest).astype(float), underflow_unit()), 0)
    return Operand(
        rounded.values, error if error.any() else None, tuple(t for t in tails if t.any())
    )


def from_exact(a: Array, name: str = "a", most: int = _MOST_TERMS) -> Operand:
    """An array of objects: int, float, Fraction, Decimal, or numbers of mpmath or python-flint.

    Each becomes `most` doubles or fewer.
    """
    count = min(max(_AFFORDABLE_TERMS // max(a.size, 1), _LEAST_TERMS), _MOST_TERMS, most)
    terms, error = np.zeros((count, a.size, 2)), np.zeros(a.size)
    known: dict[Part, tuple[list[float], float]] = {}
    for k, entry in enumerate(a.flat):
        for side, part in enumerate(parts_of(entry, name)):
            if part.top or part.radius:
                if part not in known:
                    known[part] = _expand(part, count, name)
                doubles, rest = known[part]
                terms[: len(doubles), k, side] = doubles
                error[k] += rest + part.radius
    if not np.isfinite(error).all():
        raise not_finite(name)
    whole = terms.view(complex) if terms[..., 1].any() else terms[..., 0].copy()
    values, *tails = whole.reshape(count, *a.shape)
    bound = up(error, floor=0).reshape(a.shape) if error.any() else None
    return Operand(values, bound, tuple(tail for tail in tails if tail.any()))


def _expand(part: Part, count: int, name: str) -> tuple[list[float], float]:
    """Each double is the nearest to what the others leave, and the float bounds the rest."""
    top, bottom, doubles = part.top, part.bottom, list[float]()
    while top:
        try:
            nearest = top / bottom
        except OverflowError:
            raise out_of_range(name) from None
        if nearest == 0 or len(doubles) == count:
            return doubles, up(abs(nearest), underflow_unit())
        doubles.append(nearest)
        numerator, denominator = nearest.as_integer_ratio()
        top, bottom = top * denominator - numerator * bottom, bottom * denominator
        zeros = min((top & -top).bit_length(), (bottom & -bottom).bit_length()) - 1
        top, bottom = (top >> zeros, bottom >> zeros) if top else (0, 1)
    return doubles, 0.0
