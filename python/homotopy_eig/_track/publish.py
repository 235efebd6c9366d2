"""Carries each sample's certificate over to the vectors that continue the branches.

See docs/track.md, "The numbers returned".
"""

from typing import NamedTuple

import numpy as np

from .._certificate import FIELDS, Certificate
from .._numerics.basin import is_approximate
from .._numerics.pairs import is_hermitian
from .._numerics.rounding import UNIT_ROUNDOFF, down, norm_above, product_error, scaled, up
from .._types import Array
from .labels import components, together
from .points import Sample
from .vectors import eigenspaces, nearest_in_span, phases


class Row(NamedTuple):
    """What is kept of a sample, in the order of the branches."""

    t: float
    vectors: Array
    certificate: Certificate
    least_norm: float  # of the matrix
    spaces: list[Array]
    hermitian: bool
    linked: Array  # the disc holds one eigenvalue, and has the centre that the steps used


def publish(sample: Sample, exponent: int) -> Row:
    frame, old = sample.frame, sample.certificate
    new = Certificate(*(getattr(old, name)[..., frame.order] for name in FIELDS))
    # The true vectors take the same factors, and a complex product errs by less than 3 u.
    basis, vectors = new.basis, sample.vectors[:, frame.order]
    factors = phases(vectors, frame.vectors)
    vectors, new.basis = vectors * factors, basis * factors
    new.eigenvector_radius = up(new.eigenvector_radius + 4 * UNIT_ROUNDOFF)
    new.basis_radius = up(new.basis_radius + 4 * UNIT_ROUNDOFF * norm_above(basis, 0))
    # The caller's matrix is at least this large, in the units of the frame.
    least = down(np.linalg.norm(np.maximum(down(abs(frame.point.matrix)) - frame.point.error, 0)))
    radius = up(scaled(new.eigenvalue_radius, -exponent))
    chord = up(new.eigenvector_radius)
    new.approximate_eigenpair &= is_approximate(radius, least, chord, new.condition)
    is_exact = (scaled(frame.values, exponent) == new.eigenvalues) & (
        np.isfinite(new.eigenvalue_radius)
    )
    spaces = eigenspaces(frame.sets, frame.defective)
    hermitian = bool(spaces) and is_hermitian(frame.point.matrix)
    row = Row(
        sample.t,
        vectors,
        new,
        float(scaled(np.array(least), exponent)),
        spaces,
        hermitian,
        new.certified & is_exact,
    )
    turn_eigenspaces(row, frame.vectors)
    return row


def turn_eigenspaces(row: Row, target: Array) -> None:
    """Combines the basis of each eigenspace anew. The true basis takes the same combination."""
    certificate = row.certificate
    for members in row.spaces:
        basis = certificate.basis[:, members]
        wanted = nearest_in_span(basis, target[:, members], row.hermitian)
        mix = np.linalg.lstsq(basis, wanted, rcond=None)[0]
        row.vectors[:, members] = certificate.basis[:, members] = basis @ mix
        errors = certificate.basis_radius[members] + product_error(len(mix)) * norm_above(basis, 0)
        radius = up(errors @ abs(mix)) if np.isfinite(errors).all() else np.inf
        certificate.basis_radius[members] = radius
        certificate.eigenvector_radius[members] = np.inf
        certificate.approximate_eigenpair[members] = False
        linked = together(certificate.cluster)
        linked[members[0], members] = True
        certificate.cluster = components(linked).astype(np.int64)


def settle_start(rows: list[Row]) -> None:
    """Branches that begin in one eigenspace take their vectors from where they have parted."""
    excess = [sum(len(members) - 1 for members in row.spaces) for row in rows]
    for k in reversed(range(int(np.argmin(excess)))):
        turn_eigenspaces(rows[k], rows[k + 1].vectors)


def stack_rows(rows: list[Row]) -> tuple[Array, Certificate]:
    vectors = np.stack([row.vectors for row in rows])
    is_shared = all(np.array_equal(row.vectors, row.certificate.basis) for row in rows)
    parts = (
        vectors
        if name == "basis" and is_shared
        else np.stack([getattr(row.certificate, name) for row in rows])
        for name in FIELDS
    )
    return vectors, Certificate(*parts)
