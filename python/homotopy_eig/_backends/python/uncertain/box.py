"""An uncertain matrix or pencil, scaled by powers of two so that its entries are below 1."""

from typing import NamedTuple

import numpy as np

from ...._input.operand import Operand
from ...._numerics.rounding import UNDERFLOW_FLOOR, exponent_above, scaled, up
from ...._types import Array
from ..linalg.balance import balance
from ..linalg.block_triangular import block_triangular_form
from ..problem import sizes_of
from ..subnormals import cover_flushing

_NO_EXPONENT = -(2**20)  # of a zero: below that of any double, however it is scaled


def covered(x: Array) -> Array:
    """`up`, with room for all that underflow loses in a sum of products."""
    return np.asarray(up(x, UNDERFLOW_FLOOR))


class Side(NamedTuple):
    """Every matrix that it stands for is within `error` of `centre`, entry by entry."""

    centre: Array
    error: Array
    exponent: int  # the caller's matrix is 2^exponent D (this) D^-1


class Box(NamedTuple):
    a: Side
    b: Side | None
    diagonal: Array  # log2 D

    @property
    def exponent(self) -> int:
        """The caller's eigenvalues are 2^exponent of the box's."""
        return self.a.exponent - (self.b.exponent if self.b else 0)

    def vectors(self, v: Array) -> tuple[Array, Array]:
        """X with parts below 1, and e such that the caller's vectors are D X 2^e."""
        own = exponent_above(v, axis=0)
        exponents = own + exponent_above(scaled(v, -own - self.diagonal[:, None]), axis=0)
        return scaled(v, -exponents - self.diagonal[:, None]), exponents


def balancing(a: Array) -> Array:
    """log2 D."""
    return balance(a, block_triangular_form(a)).diagonal


def scaled_side(x: Operand, diagonal: Array, least_exponent: int | None = None) -> Side:
    x = cover_flushing(x)
    shifts, sizes = diagonal - diagonal[:, None], sizes_of(x)
    least = _NO_EXPONENT if least_exponent is None else least_exponent
    exponent = int((np.frexp(sizes)[1] + shifts).max(where=sizes > 0, initial=least))
    exponent = 0 if exponent == _NO_EXPONENT else exponent
    centre, error, tails = x.map(lambda part: scaled(part, shifts - exponent))
    rest = sum(map(abs, tails), np.zeros(x.shape) if error is None else error)
    return Side(centre, covered(rest), exponent)


def scaled_boxes(a: Operand, b: Operand | None) -> list[Box]:
    """In balanced coordinates, and then in the caller's if those are others."""
    diagonal = balancing(a.values)
    diagonals = [diagonal, 0 * diagonal] if diagonal.any() else [diagonal]
    return [Box(scaled_side(a, d), b and scaled_side(b, d), d) for d in diagonals]
