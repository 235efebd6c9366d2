"""The edge of a region, in units of a power of two."""

import cmath
import math
from fractions import Fraction

import numpy as np

from ...._numerics.pairs import unit_scale
from ...._numerics.rounding import UNDERFLOW_FLOOR, UNIT_ROUNDOFF, down, up
from ...._regions import Disc, HalfPlane
from ...._types import Array

_ROUNDING = 16 * UNIT_ROUNDOFF  # of the terms of a point: a unit vector, a product and a sum
_ANGLE_ERROR = 2.0**-40  # covers pi, the sine and the cosine


def _centre_and_radius(region: Disc | HalfPlane) -> tuple[Fraction, Fraction, Fraction]:
    """Exactly. The centre of a line is its point nearest to 0."""
    if isinstance(region, Disc):
        centre = complex(region.centre)
        return Fraction(centre.real), Fraction(centre.imag), Fraction(float(region.radius))
    p, d = complex(region.point), complex(region.direction)
    px, py, dx, dy = map(Fraction, (p.real, p.imag, d.real, d.imag))
    along = (px * dx + py * dy) / (dx * dx + dy * dy)
    return along * dx, along * dy, Fraction(0)


def least_exponent(region: Disc | HalfPlane) -> int | None:
    """In units of 2 to this power the centre and the radius are below 1. None if both are 0."""
    size = max(map(abs, _centre_and_radius(region)))
    return size.numerator.bit_length() - size.denominator.bit_length() + 1 if size else None


def is_on_edge(z: complex, region: Disc | HalfPlane) -> bool:
    """Exactly."""
    cx, cy, radius = _centre_and_radius(region)
    x, y = Fraction(z.real) - cx, Fraction(z.imag) - cy
    if isinstance(region, Disc):
        return x * x + y * y == radius * radius
    d = complex(region.direction)
    return x * Fraction(d.real) + y * Fraction(d.imag) == 0


def _unit(z: complex) -> complex:
    """It is scaled first, since a subnormal modulus has few digits and no reciprocal."""
    z = complex(unit_scale(np.array([z]))[0][0])
    return z / abs(z) if z else 1 + 0j


class Edge:
    """The circle centre + radius e^(i s), or the line centre + i normal s."""

    def __init__(self, region: Disc | HalfPlane, exponent: int) -> None:
        x, y, self.radius = (float(x / Fraction(2) ** exponent) for x in _centre_and_radius(region))
        self.centre, self.is_circle, self.normal = complex(x, y), isinstance(region, Disc), 1 + 0j
        if isinstance(region, HalfPlane):
            self.normal = _unit(complex(region.direction))
        is_upright = isinstance(region, Disc) or complex(region.direction).imag == 0
        self.is_symmetric = is_upright and _centre_and_radius(region)[1] == 0  # about the real axis

    def at(self, s: float) -> complex:
        if not self.is_circle:
            return self.centre + 1j * self.normal * s
        turn = cmath.rect(1, s)
        return self.centre + self.radius * (turn / abs(turn))

    def error(self, s: float) -> float:
        """At least the distance of `at(s)` from the true edge."""
        terms = abs(self.centre) + (self.radius if self.is_circle else abs(s))
        return float(up(_ROUNDING * terms, UNDERFLOW_FLOOR))

    def reach(self, s: float, step: float) -> float:
        """At least the distance of `at(s)` from the true points within this step of s."""
        length = self.radius * (step + _ANGLE_ERROR) if self.is_circle else step
        return float(up(self.error(s) + length))

    def place(self, z: Array) -> Array:
        """About the s of the nearest point."""
        offset = z - self.centre
        return np.asarray(np.angle(offset) if self.is_circle else (offset / self.normal).imag)

    def depth(self, z: Array) -> Array:
        """About how far inside each point is."""
        offset = z - self.centre
        return np.asarray(
            self.radius - abs(offset) if self.is_circle else (offset / self.normal).real
        )

    def towards(self, z: complex) -> complex:
        """The direction in which the edge is nearest, to a few roundings."""
        outward = _unit(complex(z - self.centre))
        inward = -outward if self.is_circle else self.normal
        return -inward if self.depth(np.array(z)) > 0 else inward

    def clears(self, z: complex, along: float, reach: float) -> bool:
        """Whether z + mu is off the edge, if |mu| <= reach and mu nears it by at most `along`."""
        offset = abs(z - self.centre)
        along += _ROUNDING * reach
        if self.is_circle and offset < self.radius:  # a step along the edge nears it too
            along += reach * reach / (2 * offset) if offset else math.inf
        lost = _ROUNDING * (offset + abs(self.centre) + self.radius)
        return bool(
            up(min(along, reach) + lost, UNDERFLOW_FLOOR) < down(abs(self.depth(np.array(z))))
        )
