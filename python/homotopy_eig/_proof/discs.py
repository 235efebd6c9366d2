"""Which discs may meet."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from .._types import Array
from .rounding import underflow_unit, up


@np.errstate(all="ignore")
def may_overlap(centres: Array, radii: Array, other_centres: Array, other_radii: Array) -> Array:
    """False at (..., i, j) only if disc i and the other disc j are disjoint."""
    distance = abs(centres[..., :, None] - other_centres[..., None, :])
    reach = up(radii[..., :, None] + other_radii[..., None, :], floor=2 * underflow_unit())
    # A distance that overflows exceeds any finite reach but for rounding, which `up` covers.
    overlap: Array = ~(distance > reach)
    return overlap


def label_components(linked: Array) -> Array:
    """Labels 0, 1, ..., in order of first appearance, for a stack of symmetric relations."""
    n = linked.shape[-1]
    labels = np.broadcast_to(np.arange(n, dtype=np.int64), linked.shape[:-1]).copy()
    for index in map(tuple, np.argwhere((linked & ~np.eye(n, dtype=bool)).any(axis=(-2, -1)))):
        labels[index] = connected_components(linked[index], directed=False)[1]
    return labels


def is_alone(labels: Array) -> Array:
    alone: Array = (labels[..., :, None] == labels[..., None, :]).sum(axis=-1) == 1
    return alone


def whole_clusters(radius: Array, labels: Array) -> Array:
    """Makes a radius infinite wherever that of another member of its cluster is."""
    spoiled = (labels[..., :, None] == labels[..., None, :]) & ~np.isfinite(radius)[..., None, :]
    return np.where(spoiled.any(axis=-1), np.inf, radius)
