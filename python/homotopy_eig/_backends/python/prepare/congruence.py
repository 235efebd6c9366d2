"""Definite problems that are not of the form A v = w B v with an invertible B, as pencils that are.
The products are long, and the pencil has a radius. See docs/hermitian.md, "Congruences"."""

from typing import NamedTuple

import numpy as np

from ...._input.operand import Operand
from ...._numerics.rounding import UNIT_ROUNDOFF, exponent_above, norm_above, scaled, up
from ...._types import Array
from ...interface import Status
from ..linalg.cholesky import inverse_cholesky
from ..linalg.equilibrate import Scaling
from ..linalg.long_matrix import Long, digit_width, long_difference, long_sum
from ..linalg.long_product import Work, long_product
from ..linalg.types import exponent_of, largest_part
from ..problem import Problem, mirrored
from ..result import UnsolvedError
from .coordinates import mass_levels, scale_entries

_PEELED = 48  # bits that each term of a sum of doubles takes, at least


class Congruence(NamedTuple):
    """The caller's values are 2^exponent times those of the pencil, and a vector y of that gives
    the caller's diag(2^rows) T y."""

    pencil: Problem
    map: Array  # T, rounded
    map_error: Array  # at least the norm of each row's distance from T's
    rows: Array
    exponent: int
    mass_exponent: int  # a vector's squared length in the metric is 2^this that of y
    least_mass: float = 1.0  # about the least eigenvalue of the caller's B with an even diagonal


class LongProducts:
    def __init__(self, n: int, bits: int) -> None:
        self.width, self.least = digit_width(n), -bits

    def of(self, a: Operand) -> Long:
        x = long_sum([a.values, *a.tails], self.width, self.least)
        x.error += 0 if a.error is None else a.error.max()
        return x

    def shortened(self, x: Array) -> Array:
        """Rounded to the digits that `of` keeps, so that it is exact."""
        unit = max(int(exponent_above(x)) - 3 * self.width + 1, self.least)
        return scaled(np.rint(scaled(x, -unit)), unit)

    def times(self, x: Long, y: Long, conjugate: bool = False) -> Long:
        return long_product(x, y, self.least, Work(), conjugate)

    def hermitian(self, x: Long, more: Array | float = 0.0) -> Operand:
        """For a matrix that is Hermitian but for its error, as a sum of doubles."""
        terms = []
        for _ in range(max(exponent_of(x.size()), self.least + 1), self.least, -_PEELED):
            terms.append(term := x.rounded())
            x = long_difference(x, long_sum([term], self.width, x.unit(len(x) - 1), x.exponent))
        radius = np.full(terms[0].shape, x.error + 1.5 * largest_part(x.rounded()).max())
        values, *tails = (mirrored(term, lower=True) for term in terms)
        return Operand(values, up(radius + more), tuple(tails))


def row_errors(x: Long) -> Array:
    """At least the norm of each row's distance from X as rounded."""
    rounded = x.rounded()
    return np.asarray(
        up(4 * UNIT_ROUNDOFF * norm_above(rounded, 1) + x.error * np.sqrt(rounded.shape[1]))
    )


def product_as_pencil(a: Operand, b: Operand, kind: int, bits: int) -> Congruence:
    """For any invertible X and P = B X, the pencil (P^H A P, X^H P) has the eigenvalues of A B, and
    its y gives X y for type 2 and P y for type 3. X is near L^-H, so that X^H P is near I. If that
    is proved definite, X is invertible."""
    levels = mass_levels(b.values)
    a, exponent = scale_entries(a, Scaling(-levels, -levels))
    b, mass_exponent = scale_entries(b, Scaling(levels, levels))
    if (root := inverse_cholesky(b.values)) is None or not largest_part(root).max() < 2.0**60:
        raise UnsolvedError(Status.NOT_DEFINITE)
    products = LongProducts(len(root), bits + int(exponent_above(root)))
    x = products.of(Operand(products.shortened(root)))
    p = products.times(products.of(b), x)
    left = products.times(p, products.times(products.of(a), p), conjugate=True)
    pencil = Problem(
        products.hermitian(left), products.hermitian(products.times(x, p, conjugate=True))
    )
    t, sign = (x, 1) if kind == 2 else (p, -1)
    exponents = exponent + mass_exponent, sign * mass_exponent
    return Congruence(
        pencil, t.rounded(), row_errors(t), sign * levels, *exponents, norm_above(root) ** -2
    )
