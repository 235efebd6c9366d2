"""The certificate of a few given pairs of a Hermitian problem, from one of all its pairs."""

import numpy as np

from ...._numerics.discs import whole_clusters
from ...._types import Array
from ..result import Result
from .labels import NormBounds
from .transfer import with_pairs


def _places(own: Array, values: Array) -> Array:
    """A different one of the ascending `own` for each value, near it and in the same order."""
    distance, is_taken = np.fmin(abs(values[:, None] - own), 1e308), np.zeros(len(own), dtype=bool)
    for i in np.argsort(distance.min(axis=1), kind="stable"):
        is_taken[np.where(is_taken, np.inf, distance[i]).argmin()] = True
    return np.flatnonzero(is_taken)[np.argsort(np.argsort(values.real, kind="stable"))]


def with_some_pairs(own: Result, values: Array, vectors: Array, norm: NormBounds) -> Result:
    """The given pairs take the places of some of its own, and the others are left out."""
    places = _places(own.eigenvalues, values)
    w, v = own.eigenvalues.copy(), own.basis_vectors.copy()
    w[places], v[:, places] = values, vectors
    r = with_pairs(own, w, v, norm, np.arange(len(w)))
    r.basis_radius[np.setdiff1d(np.arange(len(w)), places)] = np.inf
    r.basis_radius = whole_clusters(r.basis_radius, r.cluster)
    return r.permuted(places)
