"""The certificate of given pairs, for a device that has no double precision.

The pairs are the caller's and stay as they are. Bounds are rounded up, and since that widens the
discs, what rests on their being apart is proved anew.
"""

from dataclasses import replace

import numpy as np

from .._arrays.home import narrow_exactly
from .._backends.python.publish.single import single_below
from .._certificate import Certificate
from .._input.operand import is_single
from .._numerics.discs import relabel, whole_clusters
from .._numerics.rounding import is_nonzero, norm_above, up
from .._types import Array


def _above(x: Array) -> Array:
    """Rounds up, and to a normal number: such devices often take smaller ones for 0."""
    x = np.where(is_nonzero(x), np.maximum(x, np.finfo(np.float32).tiny), 0)
    rounded = x.astype(np.float32)
    return np.where(rounded < x, np.nextafter(rounded, np.float32(np.inf)), rounded)


@np.errstate(all="ignore")
def narrow_certificate(double: Certificate, given: Array) -> Certificate:
    """`given` holds the eigenvalues in the caller's type."""
    w, radius = double.eigenvalues, _above(double.eigenvalue_radius)
    labels, apart = relabel(w, double.eigenvalue_radius, double.cluster, w, radius.astype(float))
    basis = double.basis.astype(np.complex64)
    basis_radius = up(double.basis_radius + norm_above(basis - double.basis, -2))
    return replace(
        double,
        eigenvalues=given.astype(np.complex64) if is_single(given) else narrow_exactly(w, "w"),
        basis=basis,
        eigenvalue_radius=radius,
        cluster=labels,
        certified=double.certified & apart,
        eigenvector_radius=_above(double.eigenvector_radius),
        condition=_above(double.condition),
        basis_radius=_above(whole_clusters(basis_radius, labels)),
        left_eigenvector_radius=_above(double.left_eigenvector_radius),
        least_modulus=single_below(double.least_modulus),
    )
