"""Carries a certificate over to other numbers, by their distances from those that it is about.

See docs/certificate.md, "Other solvers' pairs".
"""

import numpy as np

from ...._numerics.rounding import (
    UNIT_ROUNDOFF,
    abs2,
    down,
    exponent_above,
    norm_above,
    product_error,
    root_above,
    scaled,
    scaled_above,
    underflow_unit,
    up,
)
from ...._types import Array
from ..linalg.cholesky import inverse_cholesky
from ..linalg.types import LARGEST, abs1, adjoint
from ..result import Result
from ..subnormals import is_flushed, without_flushed
from .cluster_basis import are_independent
from .labels import (
    NormBounds,
    cluster_labels,
    cluster_sizes,
    flag_approximate,
    label_clusters,
    may_meet,
)
from .partition import shared_labels


def _match_values(own: Array, values: Array) -> Array:
    """For each of `values`, a different one of `own`. Near ones choose first, and pairs stay
    together."""
    distance = np.where(values[:, None] == own, 0, np.fmin(abs1(values[:, None] - own), LARGEST))
    leads, own_leads = (
        np.append((z[:-1].imag > 0) & (z[1:] == z[:-1].conj()), False) for z in (values, own)
    )
    match, taken = np.full(len(own), -1), np.zeros(len(own))  # infinite where taken
    for i in np.argsort(distance.min(axis=1), kind="stable"):
        if match[i] >= 0:
            continue
        j = match[i] = (distance[i] + taken).argmin()
        taken[j] = np.inf
        if leads[i] and own_leads[j] and match[i + 1] < 0 and not taken[j + 1]:
            match[i + 1], taken[j + 1] = j + 1, np.inf
    return match


class Measured:
    """Vectors of any length, scaled so that their distances from others can be computed."""

    def __init__(self, vectors: Array) -> None:
        read = without_flushed(vectors)
        self.exponents = exponent_above(read, axis=0)
        self.v = scaled(read, -self.exponents)
        self.length = np.linalg.norm(self.v, axis=0)
        self.lost = np.ldexp(is_flushed(vectors).sum(axis=0) * underflow_unit(), -self.exponents)

    def from_lines(self, reference: Array, error: Array) -> tuple[Array, Array]:
        """At least the distance of each vector from a multiple of one within `error` of its
        reference, and that over the vector's length."""
        squares = abs2(reference).sum(axis=0)
        t = (reference.conj() * self.v).sum(axis=0) / squares
        t += (reference.conj() * (self.v - reference * t)).sum(axis=0) / squares
        # The complex product errs by 2.83 u.
        moved = abs(t) * (error + 3 * UNIT_ROUNDOFF * root_above(squares))
        return self._bounds(self.v - reference * t, moved)

    def from_span(self, q: Array, errors: Array) -> Array:
        """At least the distance of each vector from some Q* t, where column c of Q* is within
        errors[c] of that of Q, whose columns have length 1."""
        if (root := inverse_cholesky(adjoint(q) @ q)) is None:
            return np.full(len(self.length), np.inf)
        solver = root @ adjoint(q @ root)
        t = solver @ self.v
        t += solver @ (self.v - q @ t)
        return self._bounds(self.v - q @ t, (errors + product_error(len(t))) @ abs(t))[0]

    def _bounds(self, rest: Array, moved: Array) -> tuple[Array, Array]:
        radius = up(norm_above(rest, 0) + moved + self.lost)
        chord = up(radius / self.length)
        proved = chord < 0.5  # a ball that holds 0 says nothing
        radius = scaled_above(radius, self.exponents)
        return np.where(proved, radius, np.inf), np.where(proved, chord, np.inf)


def with_values(own: Result, values: Array, match: Array | None = None) -> Result:
    """The result in the order of `values`, with discs about those that contain its own. The claims
    about vectors are still those of its own, and the labels are not set."""
    match = _match_values(own.eigenvalues, values) if match is None else match
    r = own.permuted(match)
    before, radius, infinite = r.eigenvalues, r.eigenvalue_radius, np.isinf(values)
    least = down(down(abs(before)) - radius)
    least = np.where((least > 2.0**-1000) & (least < np.inf), least, 0)
    r.least_modulus = np.where(infinite, np.where(radius < np.inf, least, r.least_modulus), 0)
    moved = (values != before) | is_flushed(values)
    # Underflow may take from the value, from the difference and from its modulus.
    wider = up(abs(values - before) + radius, floor=3 * underflow_unit())
    r.eigenvalue_radius = np.where(np.isfinite(values), np.where(moved, wider, radius), np.inf)
    r.eigenvalues = values.copy()
    # Every other eigenvalue lies in its own old disc.
    meets = may_meet(r, own)
    meets[np.arange(len(match)), match] = False
    r.certified &= ~(moved & meets.any(axis=1))
    return r


def with_pairs(
    own: Result, values: Array, vectors: Array, norm: NormBounds, match: Array | None = None
) -> Result:
    """The certificate of given pairs, whose vectors may have any length. Any permutation `match`
    says which of its own each stands for."""
    r = with_values(own, values, match)
    reference, alone = r.basis_vectors, cluster_sizes(r.cluster) == 1
    r.eigenvectors, r.basis = vectors, vectors[:0]
    errors = np.where(alone, r.basis_radius, r.eigenvector_radius)
    r.eigenvector_radius, chords = Measured(vectors).from_lines(reference, errors)
    r.basis_radius[alone] = r.eigenvector_radius[alone]
    for group in shared_labels(r.cluster):
        if not (r.basis_radius[group] < np.inf).all():
            continue
        given = Measured(vectors[:, group])
        if are_independent(given.v / given.length):
            r.basis_radius[group] = given.from_span(reference[:, group], r.basis_radius[group])
            continue
        if not len(r.basis):
            r.basis = vectors.copy()
        r.basis[:, group] = reference[:, group]
        r.eigenvector_radius[group] = chords[group] = np.inf
    label_clusters(r)
    flag_approximate(r, norm, chords)
    return r


def _matched(r: Result, other: Result) -> tuple[Result, Array]:
    """`r` in the order of the other's values, and where the two hold the same eigenvalue: its disc
    is certified and meets only the other's, which is alone."""
    r = r.permuted(_match_values(r.eigenvalues, other.eigenvalues))
    meets, alone = may_meet(r, other), cluster_sizes(other.cluster) == 1
    return r, r.certified & alone & meets.diagonal() & (meets.sum(axis=1) == 1)


def adopt_vectors(r: Result, other: Result, partner: Array, norm: NormBounds) -> None:
    """Takes the vectors of another certificate where their radii are smaller, each together with
    that of the column `partner`."""
    other, same = _matched(other, r)
    better = same & (other.eigenvector_radius < r.eigenvector_radius)
    better &= better[partner]
    for columns in (r.eigenvectors, r.basis) if len(r.basis) else (r.eigenvectors,):
        columns[:, better] = other.eigenvectors[:, better]
    r.eigenvector_radius[better] = r.basis_radius[better] = other.eigenvector_radius[better]
    r.condition[better] = np.minimum(r.condition, other.condition)[better]
    flag_approximate(r, norm, r.eigenvector_radius)


def with_discs(whole: Result, narrow: Result, norm: NormBounds) -> Result:
    """`whole` with the values and discs of `narrow`, which is another true certificate.

    The two may pair off the eigenvalues differently. But discs that contain both have the same
    eigenvalues in each of their clusters, so a claim about such a cluster stays if it is a cluster
    of the narrow discs too.
    """
    r = with_values(whole, narrow.eigenvalues)
    r.eigenvalue_radius = np.maximum(r.eigenvalue_radius, narrow.eigenvalue_radius)
    r.least_modulus = np.minimum(r.least_modulus, narrow.least_modulus)
    wide = cluster_labels(r)
    r.eigenvalue_radius, r.least_modulus = narrow.eigenvalue_radius, narrow.least_modulus
    sizes = cluster_sizes(cluster_labels(r))
    split = cluster_sizes(wide) != sizes
    same = _matched(whole, narrow)[1]
    for bound in r.eigenvector_radius, r.left_eigenvector_radius, r.condition:
        bound[split & ~same] = np.inf
    r.basis_radius[split] = r.eigenvector_radius[split]
    if len(r.basis):
        r.basis[:, split] = r.eigenvectors[:, split]
    r.certified[:] = False
    label_clusters(r)
    flag_approximate(r, norm, r.eigenvector_radius)
    return r
