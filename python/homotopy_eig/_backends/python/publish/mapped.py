"""From the result for a congruent pencil to the caller's. See docs/hermitian.md, "Congruences"."""

import numpy as np

from ...._numerics.product import multiply
from ...._numerics.rounding import UNIT_ROUNDOFF, norm_above, product_error, scaled, up
from ...._types import Array
from ..certificate.labels import label_clusters
from ..certificate.moebius import ValueBounds
from ..certificate.subspaces import Unscaling
from ..prepare.congruence import Congruence
from ..result import Result, unproved_result
from .metric import stretch
from .values import unscaled


def map_result(r: Result, c: Congruence) -> None:
    """The vectors have length 1 in the pencil's metric, and get it in the caller's."""
    bounds = ValueBounds(r.eigenvalues, r.eigenvalue_radius, r.least_modulus)
    r.eigenvalues, r.eigenvalue_radius, r.least_modulus = unscaled(bounds, c.exponent)
    r.certified[:] = False
    if len(r.eigenvectors):
        d = Unscaling(c.rows)
        length, error = norm_above(d.lengths(c.map)), norm_above(c.map_error * d.above[:, 0])

        def lift(y: Array, radius: Array) -> tuple[Array, Array]:
            rounding = (error + product_error(len(y)) * length) * norm_above(y, 0)
            return d.publish(multiply(c.map, y), up((length + error) * radius + rounding))

        lengths = np.linalg.norm(multiply(c.map, r.eigenvectors) * d.above, axis=0)
        basis, r.basis_radius = lift(r.basis_vectors, r.basis_radius)
        r.eigenvectors, r.eigenvector_radius = lift(r.eigenvectors, r.eigenvector_radius)
        r.basis = basis if len(r.basis) else r.basis
        half, odd = divmod(2 * d.exponent - c.mass_exponent, 2)
        stretch(r, scaled(lengths * np.sqrt(2) ** odd, half))
    label_clusters(r)


def with_infinite(finite: Result | None, massless: Array) -> Result:
    """Adds the exactly infinite values of massless freedoms, whose vectors are the identity's."""
    n, m = len(massless), int((~massless).sum())
    identity = np.eye(n, dtype=complex)[:, np.argsort(massless, kind="stable")]
    r = unproved_result(np.full(n, np.inf + 0j), identity)
    r.least_modulus[:], r.basis_radius[:], r.indices = np.inf, UNIT_ROUNDOFF, np.arange(n)
    if finite is not None:
        r.basis = identity.copy() if len(finite.basis) else r.basis
        for name, part in vars(finite).items():
            if not isinstance(part, np.ndarray):
                setattr(r, name, part)
            elif len(part):
                getattr(r, name)[..., :m] = part
        r.indices[r.indices.min() < 0] = -1
    label_clusters(r)
    return r
