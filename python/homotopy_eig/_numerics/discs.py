"""Which discs may meet."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from .._types import Array
from .rounding import down, underflow_unit, up

# A pencil's infinite value is labelled apart from a disc only if its eigenvalue is this many times
# farther from 0 than all of that disc. The labels then leave room for rounding to single precision.
HORIZON = 1 + 2.0**-10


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


@np.errstate(all="ignore")
def relabel(
    old_centres: Array, old_radii: Array, old_labels: Array, centres: Array, radii: Array
) -> tuple[Array, Array]:
    """Labels for discs that contain the old ones, and whether each holds no eigenvalue but its own.

    Every other eigenvalue lies in its own old disc, or beyond the horizon if its value is infinite.
    """
    linked = old_labels[..., :, None] == old_labels[..., None, :]
    farthest = np.where(linked, 0, (abs(old_centres) + old_radii)[..., :, None])
    horizon = down(HORIZON * farthest.max(axis=-2, initial=0))
    reach = up(abs(centres) + radii)
    near = np.isinf(old_centres)[..., None, :] & (reach[..., :, None] < horizon[..., None, :])
    linked |= may_overlap(centres, radii, centres, radii) & ~near & ~near.swapaxes(-1, -2)
    others = ~np.eye(centres.shape[-1], dtype=bool)
    intruded = may_overlap(centres, radii, old_centres, old_radii) & ~near & others
    return label_components(linked), ~intruded.any(axis=-1)


def whole_clusters(radius: Array, labels: Array) -> Array:
    """Makes a radius infinite wherever that of another member of its cluster is."""
    spoiled = (labels[..., :, None] == labels[..., None, :]) & ~np.isfinite(radius)[..., None, :]
    return np.where(spoiled.any(axis=-1), np.inf, radius)
