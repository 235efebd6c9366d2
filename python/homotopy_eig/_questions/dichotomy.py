"""The subspace where eigenvectors are too nearly dependent to span it.

A Möbius transform takes the chosen eigenvalues into the unit circle and the others out of it.
Subspace iteration by repeated squaring then parts them. See docs/questions-proof.md.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.linalg

from .._backends.python.linalg.types import adjoint
from .._backends.python.subspace.separation import graph_radius, quotient
from .._backends.python.subspace.span import Span, orthonormal_defect, orthonormal_span
from .._backends.python.subspace.stein import squared
from .._backends.python.uncertain.box import Box, covered
from .._backends.python.uncertain.edge import Edge, least_exponent
from .._numerics.pairs import EPSILON
from .._numerics.rounding import UNIT_ROUNDOFF, down, norm_above, scaled, up
from .._regions import Disc, HalfPlane
from .._types import Array
from .sides import Sides

# The pole must be clear of the pseudospectrum, so it is tried from near the edge to far from it.
_DEPTHS, _BEYOND = 9, 4  # below a line: how many, and by what factor they pass the values
_SHARES = 1 - 2.0**-6, 7 / 8, 1 / 2, 1 / 16, 2.0**-24  # of a circle's radius
_MOST_EXPONENT = 200  # of the region's size over the problem's, so that nothing overflows
_MOST_SQUARINGS = 60  # they part values whose moduli differ by one rounding


class Moebius(NamedTuple):
    """z goes to gain (z - zero) / (z - pole)."""

    zero: complex
    pole: complex
    gain: float
    gap: float  # about the least factor by which a value's image misses the circle, as a logarithm


def _exact_transforms(edge: Edge, w: Array) -> Iterator[tuple[complex, complex, float]]:
    """Zeros, poles and gains that take the edge to the unit circle, but for their rounding."""
    if edge.is_circle:
        for share in (sign * x for x in _SHARES for sign in (1, -1)):
            yield (
                edge.centre + edge.radius * share,
                edge.centre + edge.radius / share,
                1 / abs(share),
            )
        return
    distances = np.maximum(abs(w[np.isfinite(w)] - edge.centre), EPSILON)
    distances = distances if distances.size else np.ones(1)
    for depth in np.geomspace(distances.min() / _BEYOND, distances.max() * _BEYOND, _DEPTHS):
        yield edge.centre + depth * edge.normal, edge.centre - depth * edge.normal, 1.0


def _transforms(box: Box, edge: Edge, sides: Sides) -> Iterator[Moebius]:
    """Where every value is placed, any circle between the discs will do for the edge."""
    proof, e = sides.proof, box.exponent
    w, radius = scaled(proof.eigenvalues, -e), covered(scaled(proof.eigenvalue_radius, -e))
    beyond = down(np.minimum(scaled(proof.least_modulus, -e), 1 / EPSILON**2))
    for zero, pole, gain in _exact_transforms(edge, w):
        ratios = np.where(np.isinf(w), 1, abs((w - zero) / (w - pole)))
        if not sides.unplaced.any():
            near = np.where(np.isinf(w), beyond - up(abs(zero)), down(abs(w - zero)) - radius)
            far = np.where(np.isinf(w), beyond + abs(pole), abs(w - pole) + radius)
            outer = down(near / far)[~sides.inside].min()
            gain = 1 / np.sqrt(max(ratios[sides.inside].max(), outer / 4) * outer)
            if not down(gain * outer) > 1:  # the others' discs must be outside the circle
                continue
        if (gap := abs(np.log(gain * ratios)).min(initial=1)) > 0:
            yield Moebius(zero, pole, gain, gap)


def _matrix(box: Box, edge: Edge, f: Moebius) -> tuple[Array, float]:
    """The transform of the pencil, as one matrix, and at least its error."""
    a, n = box.a, len(box.a.centre)
    b, b_error = (np.eye(n), 0) if box.b is None else box.b[:2]
    sides = []
    for z, gain in (f.zero, f.gain), (f.pole, 1):
        shifted = a.centre - (z if z.imag else z.real) * b
        size = abs(z) + abs(edge.centre)  # z is within a few roundings of this from the exact point
        error = a.error + size * b_error + 16 * UNIT_ROUNDOFF * (abs(shifted) + size * abs(b))
        sides.append((gain * shifted, float(covered(gain * norm_above(covered(error))))))
    return quotient(sides[0][0], sides[1][0], sides[0][1], sides[1][1])


def _parted(m: Array, k: int, gap: float) -> Array:
    """A unitary matrix whose first k columns about span the subspace. Squaring takes the chosen
    values to 0, and the others to infinity."""
    n, top, bottom = len(m), m, np.eye(len(m))
    steps = math.ceil(
        math.log2(-math.log(EPSILON) * n / gap)
    )  # a Jordan block decays n times later
    for _ in range(min(steps, _MOST_SQUARINGS)):
        top, bottom = squared(top, bottom)
    return np.roll(scipy.linalg.qr(adjoint(top), pivoting=True)[0], k, axis=1)


def guessed(sides: Sides, region: Disc | HalfPlane) -> Sides:
    """With each value on the side of its centre, for `by_dichotomy` to try."""
    exponent, w = least_exponent(region) or 0, sides.proof.eigenvalues
    return sides._replace(
        inside=(Edge(region, exponent).depth(scaled(w, -exponent)) > 0) & np.isfinite(w)
    )


def by_dichotomy(box: Box, region: Disc | HalfPlane, sides: Sides) -> Span | None:
    """In the caller's coordinates. Unless it is None, it also proves that the region holds as many
    eigenvalues as `sides` has inside, and the edge none."""
    k, region_exponent = int(sides.inside.sum()), least_exponent(region)
    if region_exponent is not None and region_exponent - box.exponent > _MOST_EXPONENT:
        return None
    edge = Edge(region, box.exponent)
    tried = [(*_matrix(box, edge, f), f.gap) for f in _transforms(box, edge, sides)]
    if not (tried := [each for each in tried if each[1] < math.inf]):
        return None
    m, error, gap = min(tried, key=lambda each: each[1] / each[2])
    q = _parted(m, k, gap)
    if not (radius := up(graph_radius(m, error, q, k) * (1 + orthonormal_defect(q)))) < 1:
        return None
    if box.diagonal.any() and k:
        return orthonormal_span(scaled(q[:, :k], box.diagonal[:, None]), np.full(k, radius), k)
    return Span(q[:, :k], float(np.fmin(up(radius / (1 - orthonormal_defect(q))), 1)))
