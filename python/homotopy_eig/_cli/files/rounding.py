"""How far the numbers of a file are from the doubles that stand for them."""

import itertools
from decimal import Decimal, InvalidOperation

import numpy as np

from ..._numerics.rounding import up
from ..._types import Array
from .content import Content, Decimals

_LEAST_EXPONENT = -1074


def half_ulp(values: Array) -> Array:
    """At least the distance of doubles from any number that rounds to them.

    For 2^(e-1) <= |x| < 2^e that is 2^(e-54). It is never less than the least positive double.
    """
    exponent = np.frexp(np.maximum(abs(values), np.finfo(float).tiny))[1]
    error: Array = np.ldexp(1.0, np.maximum(exponent - 54, _LEAST_EXPONENT))
    return error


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


def rounding_error(content: Content) -> Array | None:
    if (decimals := content.decimals) is None:
        return None
    parts = decimals.arrange(half_ulp(decimals.nearest))
    error: Array = up(abs(parts.real) + abs(parts.imag), floor=0)
    return error


def _is_double(cell: str) -> bool:
    try:
        return Decimal(cell) == Decimal(float(cell))
    except InvalidOperation:  # an exponent of twenty digits
        return False
