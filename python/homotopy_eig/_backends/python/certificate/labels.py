"""The clusters of a result, from its discs as the caller gets them, and the claims that need a disc
to be alone. The disc of an infinite value is the outside of a circle about 0."""

import numpy as np

from ...._input.operand import Operand
from ...._numerics.basin import is_approximate
from ...._numerics.discs import HORIZON, label_components
from ...._numerics.rounding import down, exponent_above, scaled, underflow_unit, up
from ...._types import Array
from ..problem import arrays_of
from ..result import Result


def barely_up(x: Array) -> Array:
    """As `up`, with the least floor: values may be subnormal, and a radius of 0 stays 0."""
    return np.where(x == 0, 0, up(x, floor=2 * underflow_unit()))


def may_meet(r: Result, other: Result) -> Array:
    """False at (i, j) only if disc i and the other disc j are disjoint."""

    def inside(inner: Result, outer: Result) -> Array:
        farthest = barely_up(HORIZON * (abs(inner.eigenvalues) + inner.eigenvalue_radius))
        return np.asarray(
            (farthest[:, None] < outer.least_modulus) & np.isinf(outer.eigenvalue_radius)
        )

    # A distance that overflows exceeds any finite reach but for rounding, which `up` covers.
    reach = barely_up(r.eigenvalue_radius[:, None] + other.eigenvalue_radius)
    apart = abs(r.eigenvalues[:, None] - other.eigenvalues) > reach
    if r.least_modulus.any() or other.least_modulus.any():
        apart |= inside(r, other) | inside(other, r).T
    return np.asarray(~apart)


def cluster_labels(r: Result) -> Array:
    return label_components(may_meet(r, r))


def cluster_sizes(labels: Array) -> Array:
    """For each member."""
    return np.asarray(np.bincount(labels)[labels])


def label_clusters(r: Result) -> None:
    """Sets `cluster`, certifies the discs that are alone, and withdraws the others' claims."""
    r.cluster = cluster_labels(r)
    r.certified = (r.certified | (cluster_sizes(r.cluster) == 1)) & (r.eigenvalue_radius < np.inf)
    r.basis_radius[np.bincount(r.cluster, ~(r.basis_radius < np.inf))[r.cluster] > 0] = np.inf
    for bound in r.eigenvector_radius, r.left_eigenvector_radius, r.condition:
        bound[~r.certified] = np.inf


class NormBounds:
    """On the Frobenius norm of every matrix that an operand stands for, in units of 2^exponent."""

    def __init__(self, a: Operand) -> None:
        self.exponent = int(exponent_above(a.values))
        values, *others = (np.linalg.norm(scaled(x, -self.exponent)) for x in arrays_of(a))
        rest = sum(up(norm, floor=2.0**-480) for norm in others)
        self.below: float = max(down(down(values) - up(rest)), 0.0)
        self.above: float = up(values + rest)


def flag_approximate(r: Result, norm: NormBounds, chord: Array) -> None:
    """`chord` is at least the radius of each vector over its length."""
    radius = r.eigenvalue_radius
    radius = np.where(radius == 0, 0, up(scaled(radius, -norm.exponent)))
    r.approximate_eigenpair = is_approximate(radius, norm.below, up(chord), r.condition)
