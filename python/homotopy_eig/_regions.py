"""Regions of the complex plane in which a certificate counts eigenvalues."""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ._numerics.rounding import UNIT_ROUNDOFF, exponent_above, scaled, underflow_unit, up
from ._types import AnyArray, Array, public


@public()
class Count(NamedTuple):
    """Proved bounds on a number of eigenvalues. Integers, or arrays for a stack."""

    least: AnyArray
    most: AnyArray


def _as_double(x: complex, name: str) -> complex:
    """Refuses what would be rounded, since the region would then be another."""
    exact = x.item() if hasattr(x, "item") else x  # an array would round its integer to compare
    if not cmath.isfinite(x) or complex(x) != exact:
        raise ValueError(f"{name} must be a finite number that a double holds exactly, not {x!r}")
    return complex(x)


@public()
@dataclass(frozen=True)
class Disc:
    """The points within `radius` of `centre`. The default is the unit disc."""

    centre: complex = 0
    radius: float = 1

    def __post_init__(self) -> None:
        _as_double(self.centre, "centre")
        if _as_double(self.radius, "radius").imag or self.radius < 0:
            raise ValueError(f"radius must be real and not negative, not {self.radius!r}")

    def _depth(self, z: Array) -> tuple[Array, Array]:
        """How far inside each point lies, and the size of the terms that were rounded."""
        distance = abs(z - complex(self.centre))
        return float(self.radius) - distance, float(self.radius) + distance

    def _extent(self) -> float:
        """At least the modulus of every point."""
        centre = complex(self.centre)
        return float(up(math.hypot(centre.real, centre.imag) + float(self.radius)))


@public()
@dataclass(frozen=True)
class HalfPlane:
    """The side of a line through `point` to which `direction` points.

    That is Re((z - point) conj(direction)) > 0. The default is the left half-plane.
    """

    point: complex = 0
    direction: complex = -1

    def __post_init__(self) -> None:
        _as_double(self.point, "point")
        if _as_double(self.direction, "direction") == 0:
            raise ValueError("direction must not be 0")

    def _depth(self, z: Array) -> tuple[Array, Array]:
        direction = np.array([complex(self.direction)])
        direction = scaled(direction, -exponent_above(direction))
        x, y = direction[0].real, direction[0].imag
        offset = z - complex(self.point)
        along, across = offset.real * (x / math.hypot(x, y)), offset.imag * (y / math.hypot(x, y))
        return along + across, abs(along) + abs(across) + 2.0**-900 * abs(offset)

    def _extent(self) -> float:
        return math.inf


def _lies_between_the_ends(region: Disc | HalfPlane, w: Array, radius: Array) -> Array:
    """Those not listed lie left of the first disc's right end, or right of the last one's left."""
    if not isinstance(region, Disc) or w.shape[-1] == 0:
        return np.zeros(w.shape[:-1], dtype=bool)
    ends, centre = w[..., [0, -1]].astype(float), complex(region.centre).real
    reach = up(
        radius[..., [0, -1]].astype(float) + float(region.radius), floor=4 * underflow_unit()
    )
    return np.asarray(((ends - centre) * [-1, 1] > reach).all(axis=-1))


@np.errstate(all="ignore")
def count_discs(
    w: Array, radius: Array, beyond: Array, region: Disc | HalfPlane, unlisted: int = 0
) -> Count:
    """Each eigenvalue lies in its own disc: those wholly inside count, and those outside cannot.

    That of an infinite value is at least `beyond` from 0. A subset leaves `unlisted` out.
    """
    if not isinstance(region, Disc | HalfPlane):
        raise TypeError(f"region must be a Disc or a HalfPlane, not {region!r}")
    depth, terms = region._depth(w.astype(complex))
    margin = up(radius.astype(float) + 8 * UNIT_ROUNDOFF * terms, floor=4 * underflow_unit())
    outside = (-depth > margin) | np.isposinf(beyond) | (beyond.astype(float) > region._extent())
    least, most = (depth > margin).sum(axis=-1), (~outside).sum(axis=-1)
    if unlisted:
        most = most + np.where(_lies_between_the_ends(region, w.real, radius), 0, unlisted)
    return Count(int(least), int(most)) if w.ndim == 1 else Count(least, most)
