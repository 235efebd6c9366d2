"""For a pair that doubles cannot prove: inverse iteration in ever longer numbers, until a box fits.

Newton's method may leave an ill-conditioned pair at its first step. With the given value as a fixed
shift, the vector can only go to that of the nearest eigenvalue. See docs/refine.md, "Long numbers".
"""

import math
from typing import NamedTuple

import flint

from .._types import Array
from .box import WIDEST, Box, find_long_box
from .system import (
    Ball,
    Balls,
    System,
    acb,
    acb_mat,
    column,
    fractions_of,
    power_of_two,
    vector_of,
    working_precision,
)

_FIRST_BITS = 256
_MOST_BITS = 2**17
# No precision proves a multiple eigenvalue. If the matrix may have one, the search ends at about a
# minute's work: an inverse costs n^3 bits^1.5.
_MOST_DOUBTFUL_BITS = 2**13
_DOUBTFUL_BITS_TIMES_ENTRIES = 256 * 300**2
_PRIME = 2**64 - 59  # it is 5 modulo 8, so that -1 has the root 2^((p - 1) / 4)


class _Unsettled(NamedTuple):
    """An iteration that ran out of steps, as it stood after a fixed number of them."""

    x: Balls
    change: Ball

    def repeats(self, other: "_Unsettled") -> bool:
        """If two precisions agree, rounding is not what keeps the vector moving."""
        return bool(1024 * _largest(self.x - other.x) < self.change)


class Sharpener:
    def __init__(self, system: System) -> None:
        self.system = system
        self.bits = _FIRST_BITS  # what the last pair needed, which the next is likely to need too
        self.most_bits: int | None = None

    def find_box(self, w: complex, centre: Array, p: int) -> Box | None:
        """`w` is the caller's value, which may have underflowed in `centre`."""
        self.most_bits = self.most_bits or _most_bits(self.system)
        bits, earlier = self.bits, None
        while bits <= self.most_bits:
            with working_precision(bits):
                given, shift = vector_of(column(centre), p), self._shift(w)
                if (inverse := self._shifted_inverse(shift)) is not None:
                    z, unsettled = _iterate(inverse, shift, given, p, bits)
                    if box := find_long_box(self.system, z, p):
                        self.bits = bits if w else self.bits  # the shift beside 0 costs extra
                        return box if _largest(vector_of(z, p) - given) <= WIDEST else None
                    if unsettled and earlier and unsettled.repeats(earlier):
                        return None
                    earlier = unsettled
            bits *= 2
        return None

    def _shift(self, w: complex) -> Ball:
        """Far within the last digit of w, since w itself may be an eigenvalue."""
        beside = acb(w) * (1 + power_of_two(-80)) if w else acb(power_of_two(-1100))
        return (beside * power_of_two(-self.system.exponent)).mid()

    def _shifted_inverse(self, shift: Ball) -> Balls | None:
        try:
            return self.system.shifted(shift).inv()
        except ZeroDivisionError:
            return None


def _iterate(
    inverse: Balls, shift: Ball, x: Balls, p: int, bits: int
) -> tuple[Balls, _Unsettled | None]:
    """Goes on until two steps change less than their own rounding may, or the changes have ceased
    to fall, or the steps run out."""
    unsettled, least, patience = None, math.inf, _FIRST_BITS + x.nrows()
    last_fall = 0
    for count in range(bits):  # enough if the next eigenvalue is 1.5 times as far from the shift
        before = ball = x
        for _ in range(2):
            image = inverse * ball
            factor = 1 / image[p, 0]
            ball = vector_of(image * factor, p)
        if not factor.is_finite():  # the precision does not suffice, as the box will find
            return x, None
        x = ball.mid()
        change = _largest(x - before)
        if change <= _largest(ball - x) + power_of_two(-bits):
            unsettled = None
            break
        if count == _FIRST_BITS - 1:
            unsettled = _Unsettled(x, change)
        if change < least:
            least, last_fall = change, count
        elif count > last_fall + patience:  # an error may grow for n steps before it falls
            break
    z = acb_mat(x)
    z[p, 0] = (shift + factor).mid()
    return z, unsettled


def _largest(x: Balls) -> Ball:
    return max(entry.abs_upper() for entry in x.entries())


def _most_bits(system: System) -> int:
    if _has_only_simple_eigenvalues(system.given):
        return _MOST_BITS
    return max(min(_DOUBTFUL_BITS_TIMES_ENTRIES // system.order**2, _MOST_DOUBTFUL_BITS), 1)


def _has_only_simple_eigenvalues(a: Array) -> bool:
    """True if the characteristic polynomial has no repeated factor modulo a prime."""
    i, entries = pow(2, (_PRIME - 1) // 4, _PRIME), []
    for parts in fractions_of(a):
        if any(x.denominator % _PRIME == 0 for x in parts):
            return False
        real, imaginary = (x.numerator * pow(x.denominator, -1, _PRIME) for x in parts)
        entries.append((real + i * imaginary) % _PRIME)
    polynomial = flint.nmod_mat(len(a), len(a), entries, _PRIME).charpoly()
    return bool(polynomial.gcd(polynomial.derivative()).degree() == 0)
