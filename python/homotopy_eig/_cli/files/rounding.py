"""Finds the numbers of a file that no double equals."""

import itertools
import math
from decimal import Decimal, InvalidOperation
from fractions import Fraction

import numpy as np

from ..._types import Array
from .content import Decimals


def exact_value(cell: str) -> Decimal | Fraction:
    """Of a decimal, or of a ratio of two."""
    if "/" not in cell:
        return Decimal(cell)
    top, bottom = (Fraction(Decimal(part)) for part in cell.split("/"))
    return top / bottom


def nearest_double(cell: str) -> float:
    try:
        return float(exact_value(cell) if "/" in cell else cell)
    except OverflowError:
        return math.inf


def find_decimals(cells: list[str], values: Array) -> Decimals | None:
    """The cells that differ from their values, or None if none does."""
    # An odd multiple of 2^-k has the digits of a multiple of 5^k, so more than k / 2 of them.
    # As a ratio, its denominator has more than k / 4.
    lengths = np.fromiter(map(len, cells), np.int32, len(cells))
    with np.errstate(over="ignore"):
        shifted = np.ldexp(values, (4 if "/" in "".join(cells) else 2) * lengths)
    inexact = shifted != np.floor(shifted)
    doubtful = list(itertools.compress(cells, (~inexact).tolist()))
    if rounded := {cell for cell in set(doubtful) if not _is_double(cell)}:
        inexact[~inexact] = [cell in rounded for cell in doubtful]
    if not inexact.any():
        return None

    def arrange(numbers: Array) -> Array:
        everywhere = np.zeros(len(inexact))
        everywhere[inexact] = numbers
        return everywhere

    return Decimals(list(itertools.compress(cells, inexact.tolist())), values[inexact], arrange)


def _is_double(cell: str) -> bool:
    try:
        return exact_value(cell) == Decimal(nearest_double(cell))
    except InvalidOperation:  # an exponent of twenty digits
        return False
