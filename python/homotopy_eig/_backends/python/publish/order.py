"""The last changes to a result: the order of its values, and parts that nothing has given."""

from dataclasses import replace

import numpy as np

from ...._numerics.rounding import scaled_above
from ...._types import Array
from ..certificate.labels import NormBounds, barely_up, label_clusters
from ..prepare.coordinates import Coordinates
from ..result import Result


def _reordered(r: Result, order: Array) -> Result:
    if (np.diff(order) < 0).any():
        r = r.permuted(order)
        label_clusters(r)
    return r


def ordered(r: Result, c: Coordinates) -> Result:
    """Hermitian values ascend. Turning a real pencil may put the second of a pair first."""
    w, order = r.eigenvalues, np.arange(c.scaled.order)
    if c.hermitian:
        order = np.argsort(w.real, kind="stable")
    elif c.scaled.is_real:
        first = np.flatnonzero(w.imag)[::2]
        first = first[w.imag[first] < 0]
        order[first], order[first + 1] = first + 1, first
    return _reordered(r, order)


def with_last_at(r: Result, places: Array) -> Result:
    """With its last values moved to these places, which ascend."""
    is_last = np.isin(np.arange(len(r.eigenvalues)), places)
    return _reordered(r, np.argsort(np.argsort(is_last, kind="stable")))


def with_zero_vectors(r: Result, left: bool) -> Result:
    """For the repair to fill."""
    zeros = np.zeros((len(r.eigenvalues),) * 2, dtype=complex)
    r = r.permuted(np.arange(len(zeros)))
    return replace(r, eigenvectors=zeros, left_eigenvectors=zeros if left else zeros[:0])


def cap_radii(r: Result, bounds: NormBounds) -> None:
    """No eigenvalue of a matrix is larger than its norm, whichever value it pairs off with."""
    if not r.cluster.any():
        norm = scaled_above(np.array(bounds.above), bounds.exponent)
        r.eigenvalue_radius = np.minimum(r.eigenvalue_radius, barely_up(abs(r.eigenvalues) + norm))
