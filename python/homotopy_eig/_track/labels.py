"""Partitions of the branches, written as one integer label a branch."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from .._types import Array


def together(labels: Array) -> Array:
    same: Array = labels[:, None] == labels
    return same


def components(linked: Array) -> Array:
    """Labels 0, 1, ... for a reflexive relation, whose links count in both directions."""
    if np.count_nonzero(linked) == len(linked):
        return np.arange(len(linked))
    labels: Array = connected_components(linked, directed=False)[1]
    return labels


def crowds(labels: Array) -> list[Array]:
    """The members of each part that has more than one."""
    sizes = np.bincount(labels)
    if len(sizes) == len(labels) and sizes.all():
        return []
    return [np.flatnonzero(labels == k) for k in np.flatnonzero(sizes > 1)]


def is_single(labels: Array) -> Array:
    single: Array = np.bincount(labels)[labels] == 1
    return single


def spread(values: Array) -> float:
    return float(abs(values - values.mean()).max())
