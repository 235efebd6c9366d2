"""Sparse products that keep their digits where the terms cancel. See "Residuals" in the docs."""

import numpy as np

from .._numerics.rounding import UNIT_ROUNDOFF, exponent_above, product_error, up
from .._types import Array
from .hermitian import Hermitian, largest_in_rows, with_entries
from .inertia import UNDERFLOW

_LEAST_EXPONENT = -400  # of a head's scale, so that no product of heads underflows


class Multiplier:
    """A X = A1 X1 + (A1 X2 + A2 X), where the heads A1 and X1 are so short that A1 X1 is exact."""

    def __init__(self, a: Hermitian) -> None:
        self.a, lengths = a, np.diff(a.values.indptr)
        self.terms = int(lengths.max(initial=0))
        self.bits = (52 - self.terms.bit_length()) // 2
        exponents = np.repeat(np.frexp(largest_in_rows(a.values))[1], lengths)
        head = self._head(a.values.data, exponents)
        self.head = with_entries(a.values, head)
        self.tail = with_entries(a.values, a.values.data - head).copy()
        self.tail.eliminate_zeros()

    def _head(self, x: Array, exponents: Array) -> Array:
        unit = np.ldexp(1.0, np.maximum(exponents, _LEAST_EXPONENT) - self.bits)
        return np.asarray(np.rint(x * (1 / unit)) * unit)

    def times(self, x: Array) -> Array:
        return self._product(x)[0]

    def with_error(self, x: Array, more: Array | None = None) -> tuple[Array, Array]:
        """A (x + more), and a bound on the error of each entry."""
        if more is not None:
            (first, error), (second, other) = self.with_error(x), self.with_error(more)
            return first + second, up(error + other + UNIT_ROUNDOFF * abs(first + second))
        product, tail = self._product(x)
        size, gamma = abs(x), product_error(self.terms)
        error = (gamma * abs(self.tail) + self.a.error) @ size + UNIT_ROUNDOFF * abs(product)
        if tail is not None:
            error += gamma * abs(self.head) @ abs(tail)
        else:
            error += gamma * abs(self.head) @ size
        return product, up(error, floor=UNDERFLOW * (1 + size.max(initial=0)))

    def _product(self, x: Array) -> tuple[Array, Array | None]:
        if self.terms <= 1:  # nothing cancels
            return self.a.values @ x, None
        head = self._head(x, exponent_above(x, axis=0))
        tail = x - head
        small = self.head @ tail
        if self.tail.nnz:
            small += self.tail @ x
        return self.head @ head + small, tail
