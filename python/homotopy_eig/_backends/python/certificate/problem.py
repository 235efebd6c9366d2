"""A matrix or pencil in the coordinates in which it is proved: scaled by powers of two alone."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from ...._input.operand import Operand
from ...._numerics.rounding import (
    exponent_above,
    flushes_to_zero,
    norm_above,
    scaled,
    underflow_unit,
)
from ...._types import Array

# D lies within [2^-BALANCE_RANGE, 1], so that squares of unbalanced entries stay in range.
BALANCE_RANGE = 256


@dataclass(frozen=True)
class Problem:
    """The caller's eigenvalues are 2^exponent times these, and the vectors D times."""

    a: Operand
    b: Operand | None
    exponent: int
    diagonal: Array  # log2 D
    norm: float  # the computed Frobenius norm of the caller's A, over 2^exponent
    norm_error: float  # at least that of its uncertainty

    @property
    def is_plain(self) -> bool:
        return not self.diagonal.any()


def make_problem(a: Operand, b: Operand | None, balance: bool) -> Problem:
    a, exponent = _scale(_cover_flushing(a), 0)
    norm = float(np.linalg.norm(a.values))
    norm_error = 0.0 if a.error is None else float(norm_above(a.error))
    rows = columns = np.zeros(len(a.values), dtype=int)
    if b is None:
        if balance:
            rows = columns = balancing_exponents(a.values)
        a, shift = _scale(a, columns - rows[:, None])
        return Problem(
            a, None, exponent + shift, columns, norm * 2.0**-shift, norm_error * 2.0**-shift
        )
    b, b_exponent = _scale(_cover_flushing(b), 0)
    if balance:
        rows, columns = _equilibrating_exponents(abs(a.values) + abs(b.values))
    a, shift = _scale(a, columns - rows[:, None])
    b, b_shift = _scale(b, columns - rows[:, None])
    return Problem(a, b, exponent + shift - b_exponent - b_shift, columns, norm, norm_error)


def balancing_exponents(a: Array) -> Array:
    """log2 D, for which rows and columns of D^-1 A D have like norms. A's parts are below 1."""
    scale = lapack.dgebal(abs(a), scale=1, permute=0)[3]
    exponents: Array = np.frexp(scale)[1]
    return np.asarray(np.maximum(exponents - exponents.max(), -BALANCE_RANGE))


def _equilibrating_exponents(size: Array) -> tuple[Array, Array]:
    """A pencil's rows and columns may be scaled apart. These bring each one's largest near 1."""
    rows = np.maximum(exponent_above(size, axis=1), -BALANCE_RANGE // 2)
    columns = -exponent_above(scaled(size, -rows[:, None]), axis=0)
    return rows, np.maximum(columns - columns.max(), -BALANCE_RANGE // 2)


def _cover_flushing(a: Operand) -> Operand:
    """A thread that reads subnormal entries as 0 knows them only that well."""
    if not flushes_to_zero():
        return a
    error = np.zeros(a.values.shape) if a.error is None else a.error
    return Operand(a.values, np.nextafter(error + 2 * underflow_unit(), np.inf))


def _scale(a: Operand, exponents: Array | int) -> tuple[Operand, int]:
    """Multiplies entries by 2^exponents, then all by the 2^-e that takes their parts below 1."""
    values = scaled(a.values, exponents)
    if a.error is None:
        exponent = int(exponent_above(values))
        return Operand(scaled(values, -exponent)), exponent
    error = scaled(a.error, exponents)
    exponent = int(exponent_above(np.stack([values, error])))
    return Operand(scaled(values, -exponent), scaled(error, -exponent)), exponent
