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


class Unlisted(NamedTuple):
    """The eigenvalues of a Hermitian problem that a result leaves out."""

    number: int = 0
    is_finite: bool = False  # otherwise the highest may be infinite, and in no region


def _sides(region: Disc | HalfPlane, z: Array, radius: Array | float) -> tuple[Array, Array]:
    """Which discs are surely inside, and which surely outside."""
    depth, terms = region._depth(z.astype(complex))
    margin = up(radius + 8 * UNIT_ROUNDOFF * terms, floor=4 * underflow_unit())
    return depth > margin, -depth > margin


def _segment_sides(region: Disc | HalfPlane, low: Array, high: Array) -> tuple[Array, Array]:
    """The same for segments of the real line, whose ends may be infinite. A region is convex."""
    if isinstance(region, Disc):
        nearest = np.clip(complex(region.centre).real, low, high)
        return _sides(region, low, 0)[0] & _sides(region, high, 0)[0], _sides(region, nearest, 0)[1]
    slope = np.sign(complex(region.direction).real)
    inside, outside = np.ones((2, *low.shape), dtype=bool)
    for end in low, high:
        is_far = np.isinf(end)
        within, without = _sides(region, np.where(is_far, 0, end), 0)
        inside &= np.where(is_far & (slope != 0), end * slope > 0, within)
        outside &= np.where(is_far & (slope != 0), end * slope < 0, without)
    return inside, outside


def _count_unlisted(
    w: Array, radius: Array, indices: Array, region: Disc | HalfPlane, unlisted: Unlisted
) -> tuple[Array, Array]:
    """Those between two indices lie between the outer ends of their discs."""
    order = np.argsort(indices, axis=-1, kind="stable")
    w, radius, indices = (np.take_along_axis(x, order, -1) for x in (w, radius, indices))
    is_bounded = np.isfinite(w) & np.isfinite(radius)
    reach = up(radius + 4 * UNIT_ROUNDOFF * abs(w), floor=4 * underflow_unit())
    ends = np.ones((*w.shape[:-1], 1), dtype=np.int64)
    low = np.concatenate([-np.inf * ends, np.where(is_bounded, w - reach, -np.inf)], axis=-1)
    high = np.concatenate([np.where(is_bounded, w + reach, np.inf), np.inf * ends], axis=-1)
    between = np.diff(indices, prepend=-ends, append=(w.shape[-1] + unlisted.number) * ends) - 1
    inside, outside = _segment_sides(region, low, high)
    inside &= unlisted.is_finite | (high < np.inf)
    is_placed = (indices >= 0).all(axis=-1) & (w.shape[-1] > 0)  # or none is known to be real
    least, most = (between * inside).sum(axis=-1), (between * ~outside).sum(axis=-1)
    return np.where(is_placed, least, 0), np.where(is_placed, most, unlisted.number)


@np.errstate(all="ignore")
def count_discs(
    w: Array,
    radius: Array,
    beyond: Array,
    indices: Array,
    region: Disc | HalfPlane,
    unlisted: Unlisted,
) -> Count:
    """Each eigenvalue lies in its own disc: those wholly inside count, and those outside cannot.

    That of an infinite value is at least `beyond` from 0.
    """
    if not isinstance(region, Disc | HalfPlane):
        raise TypeError(f"region must be a Disc or a HalfPlane, not {region!r}")
    radius = radius.astype(float)
    inside, outside = _sides(region, w, radius)
    outside |= np.isposinf(beyond) | (beyond.astype(float) > region._extent())
    least, most = inside.sum(axis=-1), (~outside).sum(axis=-1)
    if unlisted.number:
        more = _count_unlisted(w.real.astype(float), radius, indices, region, unlisted)
        least, most = least + more[0], most + more[1]
    return Count(int(least), int(most)) if w.ndim == 1 else Count(least, most)
