"""From a disc about an eigenvalue z of a turned pencil to one about w, the caller's:

    (B, A):        w = 1 / z,
    (A, A - s B):  w = s z / (z - 1).

Both are w = (p + q z) / (z - z_inf). See docs/rounds.md, "Coordinates".
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...._numerics.rounding import UNIT_ROUNDOFF, abs2, down, up
from ...._types import Array
from ..linalg.types import abs1, largest_part


@dataclass(frozen=True)
class Centres:
    """The unevaluated sums high + low."""

    high: Array
    low: Array

    def __getitem__(self, index: Any) -> "Centres":
        return Centres(self.high[index], self.low[index])

    def __sub__(self, other: "Centres | Array | complex") -> Array:
        """To within 2u of the sum of its size and the sizes of the low parts."""
        if isinstance(other, Centres):
            return np.asarray((self.high - other.high) + (self.low - other.low))
        return np.asarray((self.high - other) + self.low)


def sum_as_centres(a: Array, b: Array | float) -> Centres:
    """a + b exactly (Knuth), part by part."""
    total = a + b
    part = total - a
    return Centres(total, (a - (total - part)) + (b - part))


def safe_reciprocal(z: Array) -> Array:
    """1 / z to a relative error of 5u, with no square that could leave the range."""
    over = 1 / largest_part(z)
    unit = z * over
    return np.asarray(unit.conj() * (over / abs2(unit)))


class ValueBounds(NamedTuple):
    """Values, and how far their eigenvalues may be from them and how near to 0."""

    value: Array
    radius: Array
    least_modulus: Array  # given only where the radius is infinite


class Moebius(NamedTuple):
    is_turned: bool = False
    pole: float = 0.0  # s, or 0 for the reciprocal

    @property
    def infinity(self) -> float:
        return 1.0 if self.pole else 0.0

    def __call__(self, z: Array) -> Array:
        if not self.is_turned:
            return z
        w = (self.pole * z if self.pole else 1) * safe_reciprocal(z - self.infinity)
        return np.where(z == self.infinity, np.inf, w)

    def bounds(self, c: Centres, r: Array, settle: Callable[[Array], Array]) -> ValueBounds:
        """For eigenvalues within r of c. settle(w) gives the values their symmetry. The bounds hold
        for whatever it returns."""
        if not self.is_turned:
            w = settle(c.high)
            radius = up(abs(c - w) + UNIT_ROUNDOFF * abs1(c.high - w) + r)
            return ValueBounds(w, radius, np.zeros(len(w)))
        t = c - self.infinity
        slack = 4 * UNIT_ROUNDOFF * (abs1(t) + abs1(c.low))
        nearest = down(abs(t)) - up(r + slack)  # to z_inf
        finite = nearest > 2.0**-900
        rough = self(c.high)
        w = np.where(np.isfinite(rough), rough, self.pole * safe_reciprocal(t))
        w = settle(np.where(finite, w + self._misfit(c, w)[0] * safe_reciprocal(t), rough))
        # The eigenvalue less w is f(z) / (z - z_inf), and f is linear with slope q - w.
        f, error = self._misfit(c, w)
        radius = up((abs(f) + error + abs(self.pole - w) * r) / nearest)
        # |w| >= |s| (1 / |z - 1| - 1), or 1 / |z|.
        beyond = down(1 / up(abs(t) + r + slack)) - self.infinity
        least = down(np.fmax(beyond, 0) * (abs(self.pole) or 1))
        return ValueBounds(w, np.where(finite, radius, np.inf), np.where(finite, 0, least))

    def _misfit(self, c: Centres, w: Array) -> tuple[Array, Array]:
        """f(c) = p + q c - w (c - z_inf) in twice the precision, and a bound on its error: a sum of
        m <= 9 exact products errs by u of itself and 2 m^2 u^2 of their moduli (Ogita, Rump,
        Oishi). Underflow takes 2^-1022 from a product, or from the half of a factor."""
        shifted = sum_as_centres(c.high, -self.infinity)
        products: list[tuple[Any, Array]] = [(self.pole, c.high), (self.pole, c.low)]
        for t in shifted.high, shifted.low, c.low:
            products += [(-w.real, t), (-w.imag, 1j * t)]
        high = np.full(len(w), 1 - self.infinity, dtype=complex)
        low, sizes = np.zeros_like(high), high.real.copy()
        for factor, z in products:
            product = _exact_product(factor, z)
            total = sum_as_centres(high, product.high)
            high, low = total.high, low + (total.low + product.low)
            sizes += abs(factor) * abs1(z)
        return high + low, 2.0**-98 * sizes + 2.0**-1000 * (2 + abs1(w) + abs1(c.high))


def _exact_product(factor: Any, z: Array) -> Centres:
    """For a real factor, from halves of 26 bits (Dekker)."""

    def halves(x: Any) -> tuple[Any, Any]:
        spread = x * (2.0**27 + 1)
        head = spread - (spread - x)
        return head, x - head

    (f1, f2), (z1, z2), product = halves(factor), halves(z), factor * z
    return Centres(product, ((f1 * z1 - product) + f1 * z2 + f2 * z1) + f2 * z2)
