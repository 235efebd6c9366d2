"""The state of the rounds: V, Y ~ (B V)^-1 and w. They may be any numbers, so nothing here needs a
proof. See docs/rounds.md, "A round"."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...._numerics.rounding import scaled
from ...._types import Array
from ..linalg.eigenpairs import Layout
from ..linalg.inverse import Noise, any_inverse
from ..linalg.long_matrix import LEAST_UNIT, Long, long_sum, shift_columns
from ..linalg.long_product import Work, long_product
from ..linalg.types import adjoint, largest_part


@dataclass(frozen=True)
class Basis:
    values: Array
    vectors: Long  # stored, with parts below 1
    dual: Long  # Y^H = dual diag(2^dual_exponents), and the parts of `dual` are below 1
    dual_exponents: Array

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.values, np.isrealobj(self.vectors.digits))

    @property
    def condition_bits(self) -> int:
        return _bits(self.dual_exponents)


def _bits(exponents: Array) -> int:
    return max(int(exponents.max()), 0)


def guard_bits(n: int) -> int:
    """The bits that two sums over n terms may cost."""
    return n.bit_length() * 3 // 2


def column_exponents(x: Array, layout: Layout | None = None) -> Array:
    """Nearly the least e_j with the parts of column j below 2^e_j. A layout's pairs share one."""
    largest = largest_part(x).max(axis=0)
    if layout is not None:
        largest = np.maximum(largest, largest[layout.partner])
    exponents: Array = np.frexp(1.001 * largest)[1].astype(int)
    return exponents


def improve_dual(basis: Basis, n: Array, more_bits: int, work: Work, noise: Noise) -> Basis | None:
    """Y <- N^-1 Y, for N = Y B V as rounded. Each pass takes up to 16 digits off the condition of
    N, even where that is beyond the precision (Rump). None if N has no inverse."""
    if (inverse := any_inverse(n, noise)) is None:
        return None
    factor = scaled(adjoint(inverse), basis.dual_exponents[:, None])
    exponents = column_exponents(factor)
    least = -(_bits(exponents) + more_bits)
    if least < LEAST_UNIT or not np.isfinite(factor).all():
        return None
    digits = long_sum([scaled(factor, -exponents)], basis.dual.width, least)
    product = long_product(basis.dual, digits, least, work)
    shrunk = column_exponents(product.rounded())
    exponents += shrunk
    dual = shift_columns(product, -shrunk, -(_bits(exponents) + more_bits))
    return replace(basis, dual=dual, dual_exponents=exponents)
