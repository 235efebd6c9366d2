"""Finds the numbers of a file that no double equals."""

import itertools
from decimal import Decimal, InvalidOperation

import numpy as np

from ..._types import Array
from .content import Decimals


def find_decimals(cells: list[str], values: Array) -> Decimals | None:
    """The cells that differ from their values, or None if none does."""
    # An odd multiple of 2^-k has the digits of a multiple of 5^k, so more than k / 2 of them.
    lengths = np.fromiter(map(len, cells), np.int32, len(cells))
    with np.errstate(over="ignore"):
        shifted = np.ldexp(values, 2 * lengths)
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
        return Decimal(cell) == Decimal(float(cell))
    except InvalidOperation:  # an exponent of twenty digits
        return False
