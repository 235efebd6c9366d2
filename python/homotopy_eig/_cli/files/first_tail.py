"""What rounding took from many decimals, to 30 digits and without a loop over them.

See docs/input-proof.md, "Decimals".
"""

import functools
from fractions import Fraction

import numpy as np

from ..._types import Array

RELATIVE_ERROR = 2.0**-100  # 64 u^2, where the derivation needs 22
_LONGEST = 32  # characters, with room for an end mark
_LARGEST_POWER = 250  # of ten. Within it nothing below underflows or overflows
_BLOCK = 2**14  # cells, so that the work stays in the cache


def first_tail(cells: list[str], nearest: Array) -> tuple[Array, Array]:
    """t with |cell - nearest - t| <= RELATIVE_ERROR |nearest|, and flags of where that holds."""
    tail, known = np.empty(len(cells)), np.empty(len(cells), bool)
    for start in range(0, len(cells), _BLOCK):
        block = slice(start, start + _BLOCK)
        m, e, known[block] = _parse(cells[block])
        tail[block] = np.sign(nearest[block]) * _difference(m, e, abs(nearest[block]))
    return tail, known


def _parse(cells: list[str]) -> tuple[Array, Array, Array]:
    """|cell| = m 10^e with m < 10^19, where the flag is set. It takes one character of each at a
    time. The cells are valid numbers, and for a ratio the flag is not set."""
    columns = np.array(cells, f"S{_LONGEST}").view(np.uint8).reshape(-1, _LONGEST).T
    m, fits = np.zeros(len(cells), np.uint64), columns[-1] == 0
    decimals, exponent = np.zeros((2, len(cells)), np.int32)
    after_point, after_e, negative = np.zeros((3, len(cells)), bool)
    for code in np.ascontiguousarray(columns[columns.any(axis=1)]):
        digit = code - np.uint8(ord("0"))
        in_mantissa, in_exponent = (digit < 10) & ~after_e, (digit < 10) & after_e
        fits &= ~(in_mantissa & (m >= np.uint64(10**18)))
        m = np.where(in_mantissa, 10 * m + digit, m)
        decimals += in_mantissa & after_point
        exponent = np.where(in_exponent, np.minimum(10 * exponent + digit, 10**6), exponent)
        fits &= code != ord("/")
        negative |= after_e & (code == ord("-"))
        after_point |= code == ord(".")
        after_e |= (code == ord("e")) | (code == ord("E"))
    e = np.where(negative, -exponent, exponent) - decimals
    fits &= abs(e) <= _LARGEST_POWER
    return np.where(fits, m, np.uint64(0)), np.where(fits, e, 0), fits


def _difference(m: Array, e: Array, x: Array) -> Array:
    """m 10^e - x = (h - x) + l + m1 p2 + m2 p1 + ..., where h + l = m1 p1 exactly (Dekker)."""
    m1 = m.astype(np.float64)
    m2 = (m - m1.astype(np.uint64)).view(np.int64).astype(np.float64)
    p1, p2 = _powers()[:, e + _LARGEST_POWER]
    (a, b), (c, d), high = _halves(m1), _halves(p1), m1 * p1
    low = ((a * c - high) + a * d + b * c) + b * d
    difference: Array = (high - x) + low + m1 * p2 + m2 * p1
    return difference


def _halves(x: Array) -> tuple[Array, Array]:
    """Two doubles of 26 bits whose sum is x (Veltkamp)."""
    stretched = (2.0**27 + 1) * x
    head = stretched - (stretched - x)
    return head, x - head


@functools.cache
def _powers() -> Array:
    """The double nearest to each power of ten, and the one nearest to the rest."""
    powers = [Fraction(10) ** e for e in range(-_LARGEST_POWER, _LARGEST_POWER + 1)]
    return np.array([(float(p), float(p - Fraction(float(p)))) for p in powers]).T
