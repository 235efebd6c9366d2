"""A matrix of long fixed-point numbers, kept as slices of digits that the BLAS multiplies exactly:

    X = sum_s digits[s] 2^(exponent - s width).

Each part of a digit is an integer of at most 2^(width - 1). See docs/rounds.md, "Long numbers".
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...._numerics.rounding import scaled
from ...._types import Array
from .types import exponent_of, largest_part, parts

# Errors are doubles, so no number is cut below this unit, and none is taken for more exact.
LEAST_UNIT = -960
# The sums of this many products of slices, and one more digit, stay below 2^53.
EXACT_PRODUCTS = 4


def digit_width(depth: int) -> int:
    """The widest digits for which that holds in complex products of this depth."""
    return (53 - (2 * EXACT_PRODUCTS * depth).bit_length()) // 2 + 1


@dataclass
class Long:
    digits: Array  # C-contiguous, with the slices along the first axis
    width: int
    exponent: int
    error: float = 0.0  # at least the distance of each entry from the number that it stands for

    def __len__(self) -> int:
        return len(self.digits)

    def unit(self, s: int) -> int:
        return self.exponent - s * self.width

    @property
    def _root_of_parts(self) -> float:
        return 1.5 if np.iscomplexobj(self.digits) else 1.0

    def size(self) -> float:
        """At least every entry's modulus: later slices add less than 1 to a part of the first."""
        first = self._root_of_parts * (abs(parts(self.digits[0])).max() + 1)
        return float(np.ldexp(first, self.exponent) + 2.0**-1000)

    def add(self, x: Array) -> None:
        """Adds x, whose parts fit into the first slice. Unless it was all zero, carry is due."""
        rest = scaled(parts(np.ascontiguousarray(x, self.digits.dtype)), -self.exponent)
        # What underflow took just now, or in the scaling before, even if it flushes to zero.
        self.error += np.ldexp(2.0**-1000, max(self.exponent, 0))
        for digits in parts(self.digits):
            nearest = np.rint(rest)
            digits += nearest
            rest -= nearest
            if not rest.any():
                return
            rest *= 2.0**self.width
        self.error += np.ldexp(self._root_of_parts * abs(rest).max(), self.unit(len(self)))

    def carry(self) -> None:
        """Takes integers below 2^53 back to digits, exactly. The first slice must have room."""
        digits = parts(self.digits)
        for s in range(len(self) - 1, 0, -1):
            excess = np.rint(digits[s] * 2.0**-self.width)
            digits[s - 1] += excess
            excess *= 2.0**self.width
            digits[s] -= excess

    def trim(self) -> None:
        """Drops the slices of zeros at both ends."""
        first, end = 0, len(self)
        while end > 1 and not self.digits[end - 1].any():
            end -= 1
        while first < end - 1 and not self.digits[first].any():
            first += 1
        self.digits, self.exponent = self.digits[first:end], self.unit(first)

    def redefined(self, least: int) -> "Long":
        """Takes the digits down to 2^least as the numbers themselves."""
        count = _slice_count(self.width, self.exponent, least)
        return Long(self.digits[:count], self.width, self.exponent)

    def rounded(self) -> Array:
        """Each part to a relative error of 3u: digits after its first add half of it at most."""
        x = self.digits[-1].copy()
        both = parts(x)
        for digits in parts(self.digits)[-2::-1]:
            both *= 2.0**-self.width
            both += digits
        return scaled(x, self.exponent)


def _slice_count(width: int, exponent: int, least: int) -> int:
    return 1 - min(least - exponent, 0) // width


def long_zeros(shape: tuple[int, ...], like: Array, width: int, exponent: int, least: int) -> Long:
    """With slices from 2^exponent down to 2^least or the first unit below."""
    count = _slice_count(width, exponent, least)
    return Long(np.zeros((count, *shape), dtype=like.dtype), width, exponent)


def long_sum(terms: Sequence[Array], width: int, least: int, grid: int | None = None) -> Long:
    """The sum of finite arrays of one shape, cut at 2^least. 2^grid is among its units."""
    largest = sum(largest_part(term).max() for term in terms) * (1.01 if len(terms) > 1 else 1)
    top = max(exponent_of(largest) - width + 1, least) if largest else least
    if grid is not None:
        top += (grid - top) % width
    total = long_zeros(terms[0].shape, terms[0], width, top, least)
    for term in terms:
        total.add(term)
    if len(terms) > 1:
        total.carry()
    total.trim()
    return total


def long_difference(x: Long, y: Long) -> Long:
    """X - Y, exactly, for units that differ by multiples of the width."""
    top, least = max(x.exponent, y.exponent) + x.width, min(x.unit(len(x) - 1), y.unit(len(y) - 1))
    z = long_zeros(x.digits.shape[1:], x.digits, x.width, top, least)
    z.digits[(top - x.exponent) // x.width :][: len(x)] = x.digits
    z.digits[(top - y.exponent) // x.width :][: len(y)] -= y.digits
    z.carry()
    z.trim()
    z.error = x.error + y.error
    return z


def shift_columns(x: Long, shifts: Array, least: int) -> Long:
    """X diag(2^shifts), where every part of the result is below 1, cut at 2^least. It defines new
    numbers, and has no error."""
    width = x.width
    result = long_zeros(x.digits.shape[1:], x.digits, width, 2, least - width)
    for s, digits in enumerate(x.digits):
        # The first slice of the result whose unit divides that of these digits. Higher ones are 0.
        above = x.unit(s) + shifts - result.exponent
        target = -(above // width)
        j = np.flatnonzero((above <= 0) & (target < len(result)))
        result.digits[target[j], :, j] += (digits[:, j] * np.ldexp(1.0, above[j] % width)).T
    result.carry()
    result.trim()
    return result.redefined(least)
