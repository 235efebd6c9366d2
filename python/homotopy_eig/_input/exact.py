"""Numbers that no double holds, as sums of doubles with a bound on what is left."""

import numpy as np

from .._numerics.rounding import underflow_unit, up
from .._types import Array
from .entries import parts_of
from .operand import Operand, lost_of_integers, not_finite, out_of_range, to_double

# The rounds use no digit below 2^-960 of the largest entry, which this many doubles reach.
_MOST_TERMS = 19
# Each term of each entry takes about two microseconds. Large arrays get fewer, but three at least.
_AFFORDABLE_TERMS, _LEAST_TERMS = 2_000_000, 3
_BLOCK = 2**14  # entries whose integers are held at once
_BITS = 53  # of a double


def to_exact(a: Array, name: str = "a") -> Operand:
    """Any array of numbers. The sum is exact for machine numbers, but for underflow."""
    if a.dtype.kind == "O":
        return from_exact(a, name)
    rounded = to_double(a, name)
    if rounded.error is None:
        return rounded
    if a.dtype.kind in "iu":
        return Operand(rounded.values, None, (lost_of_integers(a, rounded.values),))
    return _from_long_doubles(a, rounded.values)


@np.errstate(under="ignore")
def _from_long_doubles(a: Array, values: Array) -> Operand:
    rest, tails = a - values, []
    for _ in range(2):  # enough for quadruple precision
        tail = rest.astype(values.dtype)
        tails.append(np.where(tail == 0, 0, tail))  # a thread may flush it
        rest = rest - tails[-1]
    error = np.where(rest != 0, up(abs(rest).astype(float), underflow_unit()), 0)
    return Operand(values, error if error.any() else None, tuple(t for t in tails if t.any()))


@np.errstate(under="ignore")
def from_exact(a: Array, name: str = "a", most: int = _MOST_TERMS) -> Operand:
    """An array of objects: int, float, Fraction, Decimal, or numbers of mpmath, SymPy or
    python-flint.

    Each becomes `most` doubles or fewer.
    """
    count = min(max(_AFFORDABLE_TERMS // max(a.size, 1), _LEAST_TERMS), _MOST_TERMS, most)
    terms, error = np.zeros((count, 2 * a.size)), np.zeros(2 * a.size)
    for start in range(0, a.size, _BLOCK):
        parts = [part for entry in a.flat[start : start + _BLOCK] for part in parts_of(entry, name)]
        tops, bottoms, radii = (np.array(x, dtype=object) for x in zip(*parts, strict=True))
        block = slice(2 * start, 2 * (start + _BLOCK))
        error[block] = _expand(tops, bottoms, terms[:, block], name) + radii.astype(float)
    if not np.isfinite(error).all():
        raise not_finite(name)
    whole = terms.view(complex) if terms[:, 1::2].any() else terms[:, ::2].copy()
    values, *tails = whole.reshape(count, *a.shape)
    bound = up(error[::2] + error[1::2], floor=0).reshape(a.shape) if error.any() else None
    return Operand(values, bound, tuple(tail for tail in tails if tail.any()))


def _expand(top: Array, bottom: Array, terms: Array, name: str) -> Array:
    """Fills each row of `terms` with the doubles nearest to what the rows above leave of the
    ratios, and bounds the rest. What is left is always exactly top / (bottom 2^shift)."""
    rest, places, shift = np.zeros(len(top)), np.arange(len(top)), np.zeros(len(top), int)
    for k in range(len(terms) + 1):
        left = top != 0
        top, bottom, shift, places = top[left], bottom[left], shift[left], places[left]
        try:
            nearest = (top / (bottom << shift)).astype(float)
        except OverflowError:
            raise out_of_range(name) from None
        if k == len(terms) or not nearest.any():
            break
        terms[k, places] = nearest = np.where(nearest == 0, 0, nearest)  # a thread may flush it
        fraction, exponent = np.frexp(nearest)
        mantissa, exponent = (fraction * 2**_BITS).astype(np.int64), exponent - _BITS
        longer = np.maximum(shift, -exponent)
        top = (top << (longer - shift)) - ((bottom * mantissa) << (longer + exponent))
        shift = longer
    rest[places] = up(abs(nearest), underflow_unit())
    return rest
