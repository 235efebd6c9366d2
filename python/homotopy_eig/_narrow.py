"""The certificate of given pairs, for a device that has no double precision.

The pairs are the caller's and stay as they are. Bounds are rounded up, and since that widens the
discs, what rests on their being apart is proved anew.
"""

from dataclasses import replace

import numpy as np

from ._arrays.home import narrow_exactly
from ._certificate import Certificate
from ._input import is_single
from ._proof.discs import label_components, may_overlap, whole_clusters
from ._proof.rounding import norm_above, up
from ._types import Array


def _above(x: Array) -> Array:
    """Rounds up, and to a normal number: such devices often take smaller ones for 0."""
    x = np.where(x == 0, x, np.maximum(x, np.finfo(np.float32).tiny))
    rounded = x.astype(np.float32)
    return np.where(rounded < x, np.nextafter(rounded, np.float32(np.inf)), rounded)


@np.errstate(all="ignore")
def narrow_certificate(double: Certificate, given: Array) -> Certificate:
    """`given` holds the eigenvalues in the caller's type."""
    w, radius = double.eigenvalues, _above(double.eigenvalue_radius)
    wide, others = radius.astype(float), ~np.eye(w.shape[-1], dtype=bool)
    # Every other eigenvalue lies in its own narrower disc.
    intruded = (may_overlap(w, wide, w, double.eigenvalue_radius) & others).any(axis=-1)
    same_label = double.cluster[..., :, None] == double.cluster[..., None, :]
    labels = label_components(may_overlap(w, wide, w, wide) | same_label)
    basis = double.basis.astype(np.complex64)
    basis_radius = up(double.basis_radius + norm_above(basis - double.basis, -2))
    return replace(
        double,
        eigenvalues=given.astype(np.complex64) if is_single(given) else narrow_exactly(w, "w"),
        basis=basis,
        eigenvalue_radius=radius,
        cluster=labels,
        certified=double.certified & ~intruded,
        eigenvector_radius=_above(double.eigenvector_radius),
        condition=_above(double.condition),
        basis_radius=_above(whole_clusters(basis_radius, labels)),
    )
