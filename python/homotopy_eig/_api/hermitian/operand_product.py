"""The product of two operands, to so many bits. See docs/hermitian.md, "Types 2 and 3"."""

import math
from typing import Any

import numpy as np

from ..._input.operand import Operand
from ..._numerics.rounding import flushes_to_zero, scaled, underflow_unit, up
from ..._types import Array

_EXPONENT_OF_ZERO = -10_000


@np.errstate(all="ignore")
def operand_product(x: Operand, y: Operand, bits: int) -> Operand:
    """Holds every product of a matrix of x and one of y."""
    x_error, y_error = _error(x), _error(y)
    x_size, y_size = _size(x, x_error), _size(y, y_error)
    # Powers of two bring each row of y, then each row of x and each column of y, just below 1.
    inner = _exponents(y_size).max(axis=-1, keepdims=True)
    rows = (_exponents(x_size) + inner.swapaxes(-1, -2)).max(axis=-1, keepdims=True)
    columns = (_exponents(y_size) - inner).max(axis=-2, keepdims=True)
    x_shift, y_shift = inner.swapaxes(-1, -2) - rows, -inner - columns

    pairs = (1 + len(x.tails)) * (1 + len(y.tails))
    width = (53 - (2 * x_size.shape[-1] * pairs * (bits // 8)).bit_length()) // 2
    count = math.ceil(bits / width)  # at most bits // 8, for any order that fits into memory
    left, right = _digits(x, x_shift, width, count), _digits(y, y_shift, width, count)
    # Each level is a sum of integers below 2^53 times one unit, and so is exact.
    levels: list[Any] = [sum(left[s] @ right[k - s] for s in range(k + 1)) for k in range(count)]
    terms = [_take_sum(levels) for _ in range(math.ceil(bits / 53))]

    products = (x_size > 0).astype(float) @ (y_size > 0).astype(float)  # that may not be 0
    error = products * (6 * count**2 * pairs * 2.0 ** (-width * count)) + sum(map(abs, levels))
    error += scaled(x_error, x_shift) @ scaled(y_size, y_shift)
    error += scaled(x_size, x_shift) @ scaled(y_error, y_shift)
    values, *tails = (scaled(term, rows + columns) for term in terms)
    lost = (products > 0) * (len(terms) + 1) * underflow_unit()
    return Operand(values, up(scaled(error, rows + columns), floor=lost), tuple(tails))


def _error(x: Operand) -> Array:
    """A thread that flushes subnormal numbers takes such entries for 0."""
    unseen = (1 + len(x.tails)) * underflow_unit() * flushes_to_zero()
    error: Array = up(np.zeros(x.values.shape) if x.error is None else x.error, unseen)
    return error


def _size(x: Operand, error: Array) -> Array:
    """A subnormal modulus is rounded by more than `up` covers. The size of 0 stays 0."""
    total = sum(map(abs, (x.values, *x.tails))) + error
    size: Array = up(total, floor=(total > 0) * (1 + len(x.tails)) * underflow_unit())
    return size


def _exponents(size: Array) -> Array:
    return np.where(size > 0, np.frexp(size)[1], _EXPONENT_OF_ZERO)


def _digits(x: Operand, shift: Array, width: int, count: int) -> list[Array]:
    """Digit s is a multiple of 2^(-width (s + 1)), and each term adds at most 2^width of these."""
    digits = [np.zeros(np.broadcast_shapes(x.values.shape, shift.shape), x.values.dtype)] * count
    for term in x.values, *x.tails:
        rest = scaled(term, shift)
        for s in range(count):
            unit = 2.0 ** (-width * (s + 1))
            digit = np.rint(rest * (1 / unit)) * unit
            digits[s], rest = digits[s] + digit, rest - digit
    return digits


def _take_sum(levels: list[Array]) -> Array:
    """The rounded sum. It leaves in `levels` exactly what that sum lacks (Knuth's two-sum)."""
    for _ in range(2):  # the second pass makes up for cancellation
        for k in range(len(levels) - 1, 0, -1):
            total = levels[k - 1] + levels[k]
            part = total - levels[k - 1]
            levels[k] = (levels[k - 1] - (total - part)) + (levels[k] - part)
            levels[k - 1] = total
    return levels.pop(0)
