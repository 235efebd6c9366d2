"""Scaling by powers of two: B = 2^-e D^-1 A D."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...._numerics.pairs import unit_scale
from ...._numerics.rounding import scaled
from ...._types import Array
from .block_triangular import BlockTriangularForm

# D lies within [2^-BALANCE_RANGE, 1], so that squares of unbalanced entries stay in range.
BALANCE_RANGE = 256
HARMLESS_BITS = 8  # a scaling that is off by no more costs fewer than three digits


class Balanced(NamedTuple):
    """A matrix in the coordinates in which it is solved and proved."""

    matrix: Array  # B. Its parts are below 1, and exact but for underflow.
    exponent: int  # e
    diagonal: Array  # log2 D

    @property
    def is_plain(self) -> bool:
        return not self.diagonal.any()


def scale_only(a: Array) -> Balanced:
    """D = I."""
    return Balanced(*unit_scale(a), np.zeros(len(a), dtype=int))


def balance(a: Array, form: BlockTriangularForm) -> Balanced:
    """Gives rows and columns like norms, by Osborne's iteration."""
    b = scale_only(a)
    if len(form.blocks) == len(a):  # the eigenvalues of a triangular matrix are exact already
        return b
    d = np.frexp(lapack.dgebal(abs(b.matrix), scale=1, permute=0)[3])[1].astype(int)
    d = np.maximum(d - d.max(), -BALANCE_RANGE)
    if not d.any():
        return b
    matrix, exponent = unit_scale(scaled(b.matrix, d - d[:, None]))
    return Balanced(matrix, b.exponent + exponent, d)
