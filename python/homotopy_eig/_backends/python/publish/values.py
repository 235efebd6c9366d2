"""From discs and columns of the scaled problem to the caller's numbers, whichever proof gave them.

See docs/rounds.md, "The numbers returned".
"""

from typing import NamedTuple

import numpy as np

from ...._numerics.rounding import scaled, scaled_above, up
from ...._types import Array
from ..certificate.labels import NormBounds
from ..certificate.moebius import Centres, ValueBounds
from ..certificate.subspaces import Unscaling
from ..linalg.eigenpairs import Layout
from ..linalg.types import LARGEST, abs1
from ..prepare.coordinates import Coordinates
from ..result import Result

_FAR = 1e3  # a value that may be infinite and is this large is taken for that


class Facts(NamedTuple):
    """What is known of a problem beside its coordinates."""

    degree: int  # at most this many eigenvalues are finite
    norm: NormBounds  # of the caller's A
    is_zero: bool  # that A is exactly 0, and so is every finite eigenvalue
    negligible: float = 0.0  # a block of this size has no vectors of its own, when scaled
    known: Result | None = None  # discs and labels that are proved already, from the blocks


def overflowed(w: Array, c: Coordinates) -> Array:
    """What stands for values that are not finite. The sign of a real one gives its place."""
    return np.where(c.hermitian & (w.real < 0), -np.inf, np.inf)


def settled(
    centres: Centres, radii: Array, layout: Layout, c: Coordinates, facts: Facts
) -> ValueBounds:
    """The caller's discs for those of the turned problem, with the symmetry of the layout."""
    value, radius, least = c.moebius.bounds(
        centres, radii, lambda w: layout.mirrored(w.real if c.hermitian else w)
    )
    radius = np.maximum(radius, radius[layout.partner])
    least = np.minimum(least, least[layout.partner])
    bounded = radius < np.inf
    radius = np.where(facts.is_zero & bounded & (value == 0), 0, radius)
    exactly = ~bounded & (bounded.sum() == facts.degree)
    is_far = least >= _FAR
    w, radius, least = unscaled(ValueBounds(value, radius, least), c.exponent)
    infinite = exactly | is_far | ~np.isfinite(w)
    return ValueBounds(
        np.where(infinite, overflowed(w, c), w),
        np.where(infinite, np.inf, radius),
        np.where(exactly, np.inf, np.where(infinite, least, 0)),
    )


def unscaled(bounds: ValueBounds, exponent: int) -> ValueBounds:
    """Those of the scaled problem, for the caller's."""
    value, radius, least = bounds
    w = scaled(value, exponent) + 0.0
    moved = abs1(scaled(w, -exponent) - value)  # by underflow
    is_bounded = (radius < np.inf) & np.isfinite(w)
    radius = scaled_above(np.where(moved == 0, radius, up(radius + moved)), exponent)
    least = np.minimum(scaled(least, exponent), LARGEST)
    return ValueBounds(
        w, np.where(is_bounded, radius, np.inf), np.where(least > 2.0**-1000, least, 0)
    )


def publish_columns(
    columns: Array, layout: Layout, d: Unscaling, error: Array
) -> tuple[Array, Array]:
    """The complex vectors of stored columns, and the radii that their errors become."""
    vectors, radius = d.publish(
        layout.load_vectors(columns), np.maximum(error, error[layout.partner])
    )
    radius[layout.second] = radius[layout.first]
    return layout.mirrored(vectors), radius
