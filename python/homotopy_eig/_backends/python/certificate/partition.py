"""Chooses the groups of values that are enclosed together. Any choice is true: a poor one fails the
proof or gives wide discs."""

import numpy as np

from ...._numerics.discs import label_components
from ...._numerics.rounding import UNIT_ROUNDOFF
from ...._types import Array
from ..linalg.eigenpairs import Layout
from ..linalg.types import abs1

_MOST_SWEEPS = 10
_ENOUGH = 1e-3
_CROWDED = 1e4  # a value's room is at least this many of its likely moves
_RANGE = 2.0**300


def disc_scaling(size: Array, gaps: Array) -> Array:
    """A diagonal scaling in which Gershgorin's discs are small beside the gaps, by Osborne's
    iteration on |E| with each row over the room that its value has. Rows with room to spare are
    left alone."""
    y, nearest = np.ones(len(size)), gaps.min(axis=0)
    if (size.sum(axis=1) <= _ENOUGH * nearest).all():
        return y
    mean = np.sqrt(size) * np.sqrt(size.T)
    move = size.diagonal() + (mean * np.fmin(1, mean / gaps)).sum(axis=1)
    rows = size / np.maximum(nearest, _CROWDED * move)[:, None]
    np.fill_diagonal(rows, _ENOUGH)
    columns, inverse = rows.T.copy(), y.copy()
    for _ in range(_MOST_SWEEPS):
        changed = False
        for j in range(len(y)):
            ratio = (rows[j] @ y * inverse[j]) / (columns[j] @ inverse * y[j])
            if ratio > 4 or ratio < 0.25:
                y[j] = min(max(y[j] * ratio**0.5, 1 / _RANGE), _RANGE)
                inverse[j], changed = 1 / y[j], True
        if not changed:
            break
    return y


def link_discs(centres: Array, gaps: Array, radii: Array, layout: Layout) -> Array:
    """Labels that link values whose discs meet. Those within a few units in the last place are
    linked too, so that the other differences have a small relative error.

    A group of a real problem is its own mirror image, or has only firsts or only seconds of pairs.
    """
    radii = radii + 4 * UNIT_ROUNDOFF * abs1(centres) + 2.0**-950
    radii = np.maximum(radii, radii[layout.partner])
    labels = label_components(~(gaps > radii + radii[:, None]))
    # A centre may have crossed the real axis, and so have met the second of another pair.
    mixed = np.isin(labels, np.intersect1d(labels[layout.first], labels[layout.second]))
    labels = np.where(mixed, np.minimum(labels, labels[layout.partner]), labels)
    return np.unique(labels, return_inverse=True)[1]


def shared_labels(labels: Array) -> list[Array]:
    """The members of each label that two or more have."""
    return [np.flatnonzero(labels == label) for label in np.flatnonzero(np.bincount(labels) > 1)]
