"""The certificate of given numbers, from their distances to an enclosure.

See docs/certificate.md, "The numbers returned".
"""

import numpy as np

from ...._certificate import Certificate
from ...._numerics.basin import is_approximate
from ...._numerics.discs import HORIZON, is_alone, label_components, may_overlap, whole_clusters
from ...._numerics.pairs import normalise
from ...._numerics.rounding import (
    UNIT_ROUNDOFF,
    down,
    exponent_above,
    norm_above,
    scaled,
    scaled_above,
    up,
)
from ...._types import Array
from .enclosure import Enclosure


@np.errstate(all="ignore")
def measure(enclosure: Enclosure, w: Array, v: Array) -> Certificate:
    """`w` and `v` are doubles in the caller's coordinates. The vectors may have any length."""
    problem = enclosure.problem
    values = scaled(w, -problem.exponent)
    radius = _value_radius(enclosure, values)
    if problem.b is None and problem.norm == 0 and problem.norm_error == 0:
        radius[w == 0] = 0
    radius = scaled_above(radius, problem.exponent)
    radii = scaled_above(radius, -problem.exponent)
    labels = label_components(_may_overlap(enclosure, values, radii, np.isinf(w)))
    alone = is_alone(labels) & np.isfinite(radius)
    certified = alone | _is_cleared(enclosure, values, radii)

    reference = scaled(enclosure.basis, problem.diagonal[:, None])
    basis = v
    if enclosure.in_block.any():
        basis = np.where(enclosure.in_block, normalise(reference), v)
    basis_radius, chord = _vector_radius(reference, enclosure.vector_error, basis)
    # Otherwise vector_error is about a subspace of several dimensions.
    is_vector = (alone if enclosure.hermitian else certified) & ~enclosure.in_block
    condition = np.full(len(w), np.inf)
    if problem.b is None:
        proved = certified & np.isfinite(enclosure.inverse_norm)
        condition[proved] = up((problem.norm + problem.norm_error) * enclosure.inverse_norm[proved])
    least_norm = max(down(problem.norm) - problem.norm_error, 0)
    approximate = is_vector & is_approximate(radii, least_norm, chord, condition)
    vector_radius = np.where(is_vector, basis_radius, np.inf)
    basis_radius = whole_clusters(basis_radius, labels)
    return Certificate(
        w, basis, radius, labels, certified, vector_radius, condition, approximate, basis_radius
    )


def _value_radius(enclosure: Enclosure, values: Array) -> Array:
    """At least the distance of each value from its eigenvalue."""
    if enclosure.pole is None:
        moved = values - enclosure.centres
        radius = up(abs(moved - enclosure.shift) + UNIT_ROUNDOFF * abs(moved) + enclosure.radius)
    else:
        # |1 / z - 1 / c| <= r / (|c| (|c| - r)) for z within r of c.
        centres = enclosure.centres + enclosure.shift
        r = up(enclosure.radius + UNIT_ROUNDOFF * abs(centres))
        image, offset = 1 / centres, values - enclosure.pole
        rounding = UNIT_ROUNDOFF * (8 * abs(image) + abs(offset))
        spread = r / (abs(centres) * np.maximum(down(abs(centres)) - r, 0))
        radius = up(abs(offset - image) + rounding + spread)
    return np.where(radius < np.inf, radius, np.inf)  # and not NaN


def _may_overlap(enclosure: Enclosure, values: Array, radii: Array, infinite: Array) -> Array:
    """The disc of an infinite value of a pencil is the outside of a circle about 0."""
    overlap = may_overlap(values, radii, values, radii)
    if enclosure.pole is not None:
        from_pole = down(1 / up(abs(enclosure.centres) + abs(enclosure.shift) + enclosure.radius))
        inside = (
            up(HORIZON * (abs(values) + radii) + abs(enclosure.pole)) < from_pole[infinite, None]
        )
        overlap[infinite], overlap[:, infinite] = ~inside, ~inside.T
    return overlap


def _is_cleared(enclosure: Enclosure, values: Array, radii: Array) -> Array:
    """Whether each disc lies where the enclosure has no other eigenvalue."""
    if enclosure.pole is None:
        farthest = abs(values - enclosure.centres) + radii
    else:
        offset = values - enclosure.pole
        spread = radii / (abs(offset) * np.maximum(down(abs(offset)) - radii, 0))
        farthest = abs(1 / offset - enclosure.centres) + 9 * UNIT_ROUNDOFF / abs(offset) + spread
    cleared: Array = up(farthest) < enclosure.clearance
    return cleared


def _vector_radius(reference: Array, error: Array, v: Array) -> tuple[Array, Array]:
    """At least the distance of v from a multiple of a vector within `error` of the reference, and
    that over the length of v."""
    exponent = exponent_above(v, axis=0)
    v = scaled(v, -exponent)
    length = np.linalg.norm(reference, axis=0)
    factor = (reference.conj() * v).sum(axis=0) / length**2
    # The complex product errs by 2.83 u.
    radius = up(
        norm_above(v - factor * reference, 0) + abs(factor) * (error + 3 * UNIT_ROUNDOFF * length)
    )
    chord = up(radius / np.linalg.norm(v, axis=0))
    proved = chord < 0.5  # a ball that holds 0 says nothing
    return np.where(proved, scaled_above(radius, exponent), np.inf), np.where(proved, chord, np.inf)
