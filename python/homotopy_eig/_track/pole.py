"""Where B is singular, the steps follow the pencil (B, A - p B), whose values are 1 / (w - p).

Infinite values are then 0, like any other. See docs/track.md, "A singular B".
"""

import numpy as np

from .._numerics.rounding import UNDERFLOW_FLOOR, UNIT_ROUNDOFF, down, up
from .._types import Array
from .frame import Point

# Off both axes, on which the values of real and of undamped problems move.
_DIRECTIONS = np.exp(1j * np.array([0.7, 1.2, 2.1, 2.6, -0.6, -1.1, -2.0, -2.5]))
# The image of a disc must be this small beside the gap, or no step would have room for it.
_ROOM = 2.0**-10


def choose_pole(values: Array) -> complex:
    """Of the size of the values, and far from all of them."""
    finite = values[np.isfinite(values)]
    sizes = abs(finite)[abs(finite) > 2.0**-40 * abs(finite).max(initial=0)]
    poles = _DIRECTIONS * (np.clip(np.median(sizes), 2.0**-40, 2.0**40) if sizes.size else 1)
    return complex(max(poles, key=lambda pole: abs(finite - pole).min(initial=np.inf)))


def shifted(a: Point, b: Point, pole: complex) -> Point:
    """A complex product and a difference err by less than 4 u times the moduli of their terms."""
    rounding = 4 * UNIT_ROUNDOFF * (abs(a.matrix) + abs(pole) * abs(b.matrix))
    error = up(a.error + abs(pole) * b.error + rounding, UNDERFLOW_FLOOR)
    below = Point(a.matrix - pole * b.matrix, error, a.size + abs(pole) * b.size)
    return Point(b.matrix, b.error, b.size, below)


def images(values: Array, radii: Array, pole: complex) -> tuple[Array, Array]:
    """Centres and radii of discs that hold the images of the given ones; inf if too wide.

    |1 / z - 1 / c| <= r / (|c| (|c| - r)) for z within r of c.
    """
    offset = values - pole
    size = down(abs(offset))
    centres = np.where(np.isfinite(values) & (size > 2.0**-480), 1 / offset, 0)
    margin = up((radii / np.maximum(size - radii, 0) + 16 * UNIT_ROUNDOFF) / size)
    gaps = abs(centres[:, None] - centres) + np.diag(np.full(len(values), np.inf))
    return centres, np.where((centres != 0) & (margin < _ROOM * gaps.min(axis=0)), margin, np.inf)
