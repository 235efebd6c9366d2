"""Takes matrices to the unit sphere, where the paths run, and recorded points back."""

import math

import numpy as np

from .._numerics.pairs import EPSILON, unit_scale
from .._numerics.rounding import scaled
from .._types import Array
from .formulas import ARC, CONDITION, VALUE, VECTOR, GreatCircle
from .results import Path

_PARALLEL = 8 * EPSILON  # a smaller sine is rounding error


class OnSphere:
    """A = unit * norm * 2^exponent. No square of an entry is formed before it is scaled."""

    def __init__(self, a: Array) -> None:
        small, self.exponent = unit_scale(a)
        self.norm = float(np.linalg.norm(small))
        self.unit: Array = small / (self.norm or 1)

    def shrink(self, w: Array | complex) -> Array:
        """w / |A|_F"""
        with np.errstate(over="ignore", invalid="ignore"):
            return np.asarray(scaled(np.atleast_1d(w), -self.exponent) / (self.norm or 1))

    def grow(self, w: Array) -> Array:
        """w |A|_F"""
        return scaled(w * self.norm, self.exponent)


def unit_vector(v: Array) -> Array:
    return OnSphere(v).unit


def great_circle(a: OnSphere, m: OnSphere) -> GreatCircle:
    """From M to A. Its direction is zero if A is a real multiple of M."""
    direction, cosine = a.unit, 0.0
    for _ in range(2):  # the second pass removes what cancellation left
        along = np.vdot(m.unit, direction).real
        direction, cosine = direction - along * m.unit, cosine + along
    sine = float(np.linalg.norm(direction))
    if sine <= _PARALLEL:
        return GreatCircle(m.unit, np.zeros_like(direction), math.pi if cosine < 0 else 0.0)
    return GreatCircle(m.unit, direction / sine, math.atan2(sine, cosine))


def on_segment(a: OnSphere, m: OnSphere, angle: float, points: Array) -> Path:
    """With r = |A|_F and s = |M|_F, the ray of a point meets the segment [M, A] at
    t = s / (s + r (sin(alpha) cot(tau alpha) - cos(alpha)))."""
    arc = points[:, ARC].real
    # The point is (x M / s + y A / r) / sin(alpha), so t : (1 - t) = y / r : x / s.
    x, y = np.sin(angle - arc), np.sin(arc)
    with np.errstate(divide="ignore", over="ignore"):
        odds = scaled(y * m.norm / (x * a.norm), m.exponent - a.exponent)
        t, rest = 1 / (1 + 1 / odds), 1 / (1 + odds)
    values = points[:, VALUE] * math.sin(angle) / (x + y)
    values = a.grow(t * values) + m.grow(rest * values)
    vectors = points[:, VECTOR].T.copy()
    return Path(arc / angle, t, values, vectors, points[:, CONDITION].real.copy(), angle)
