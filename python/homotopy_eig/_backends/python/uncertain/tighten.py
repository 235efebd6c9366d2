"""Narrows the certificate of uncertain input to about its first-order size."""

from dataclasses import replace

import numpy as np

from ...._certificate import FIELDS, Certificate
from ...._input.operand import Operand
from ...._numerics.rounding import flushes_to_zero, rounds_to_nearest, underflow_unit
from ...._types import Array
from ..certificate.labels import cluster_labels, cluster_sizes, label_clusters, may_meet
from ..result import Result, unproved_result
from ..subnormals import is_flushed
from .box import scaled_boxes
from .encircle import encircle
from .isolate import isolate
from .normwise import bound_by_norms
from .pairing import Pairing, within_components

# The entrywise proof is off by about the sum of the other radii over their distances.
_CROWDED = 2.0**-6
_MOST_WIDENING = 2  # of one radius, for the sake of the others in its group


@np.errstate(all="ignore")
def is_loose(proof: Certificate) -> Array:
    """Which finite values may have a radius well above its first-order size."""
    w, radius = proof.eigenvalues, proof.eigenvalue_radius
    shares = (radius[..., None, :] + radius[..., None]) / abs(w[..., None] - w[..., None, :])
    others = ~np.eye(w.shape[-1], dtype=bool) & np.isfinite(w)[..., None, :]
    is_tight = proof.certified & (shares.sum(axis=-1, where=others) < _CROWDED)
    return np.asarray(np.isfinite(w) & ~is_tight)


@np.errstate(all="ignore")
def tighten(
    a: Operand, b: Operand | None, v: Array, wide: Certificate, exact: Certificate
) -> Certificate:
    """`wide` is true of all that `a` stands for, and `exact` of its centre, for the same pairs."""
    w = wide.eigenvalues
    if not rounds_to_nearest() or is_flushed(w).any() or is_flushed(v).any():
        return wide
    old = replace(unproved_result(w, v), **{name: getattr(wide, name) for name in FIELDS})
    lost = underflow_unit() if flushes_to_zero() else 0
    pairing = Pairing(exact.eigenvalue_radius + lost)

    # The old discs as bounds on the paths. No path leaves one that always holds one eigenvalue.
    radius = np.maximum(old.eigenvalue_radius + lost, pairing.start)
    beyond = np.minimum(old.least_modulus, exact.least_modulus)
    labels = cluster_labels(replace(old, eigenvalue_radius=radius, least_modulus=beyond))
    anchored = old.certified & (old.eigenvalue_radius >= pairing.start)
    pairing.bound(np.where(anchored, old.eigenvalue_radius, within_components(w, radius, labels)))

    boxes = scaled_boxes(a, b)
    on_lines = [group for box in boxes for group in bound_by_norms(box, exact, pairing)]
    isolate(boxes[0], exact, v, loose := is_loose(wide), pairing)
    encircle(boxes[0], w, loose & ~pairing.simple & ~old.certified, pairing)

    for members, radius in on_lines:
        limit = _MOST_WIDENING * np.fmin(pairing.radius, old.eigenvalue_radius)
        if pairing.is_gain(members, radius) and (radius <= limit)[members].all():
            pairing.exchange(members, radius)
    beyond = np.zeros(len(w))
    for label in np.unique(labels[~anchored]):
        members = np.flatnonzero((labels == label) & ~anchored)
        has_widened = (pairing.radius > _MOST_WIDENING * old.eigenvalue_radius)[members].any()
        is_better = has_widened or pairing.is_gain(members, old.eigenvalue_radius)
        is_free = not pairing.simple[members].any()
        if is_better and is_free and pairing.exchange(members, old.eigenvalue_radius):
            beyond[members] = old.least_modulus[members]
    new = _with_claims(old, pairing, beyond)
    return Certificate(*(getattr(new, name) for name in FIELDS))


def _with_claims(old: Result, pairing: Pairing, beyond: Array) -> Result:
    """The new discs, with those of the old claims that are about the same eigenvalues."""
    new = replace(old, eigenvalue_radius=pairing.radius, least_modulus=beyond)
    same = old.certified & (pairing.radius <= old.eigenvalue_radius)
    new.certified, labels = pairing.simple | same, cluster_labels(new)
    # Discs that meet no other cluster's old ones have the eigenvalues of their own.
    together = old.cluster[:, None] == old.cluster
    changed = (may_meet(new, old) & ~together) | (together != (labels[:, None] == labels))
    is_kept = ~(together & changed.any(axis=1)).any(axis=1)

    new.eigenvector_radius = np.fmin(
        np.where(same, old.eigenvector_radius, np.inf), pairing.vector_radius
    )
    new.condition = np.where(same, old.condition, np.inf)
    new.left_eigenvector_radius = np.where(same, old.left_eigenvector_radius, np.inf)
    new.approximate_eigenpair = same & old.approximate_eigenpair
    alone = cluster_sizes(labels) == 1
    new.basis = np.where(is_kept & ~alone, old.basis, old.eigenvectors)
    new.basis_radius = np.where(is_kept, old.basis_radius, np.inf)
    new.basis_radius[alone] = new.eigenvector_radius[alone]
    # As everywhere, a vector has a radius only where it stands in the basis.
    new.eigenvector_radius[(new.basis != old.eigenvectors).any(axis=0)] = np.inf
    label_clusters(new)
    return new
