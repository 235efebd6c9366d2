"""Restores the symmetry of a real matrix's spectrum, which the paths leave on their way."""

import numpy as np

from ...._types import Array


def match_conjugates(z: Array) -> Array:
    """The index of the point nearest to each conj(z[i]), among those not taken by a nearer one.

    It is i itself for a point that should be real. The points are finite.
    """
    partner, left = np.empty(len(z), dtype=int), np.arange(len(z))
    while len(left):
        nearest = abs(z[left, None] - z[left].conj()).argmin(axis=1)
        partner[left] = left[nearest]
        # The closest of all pairs choose each other, so every round takes some.
        left = left[nearest[nearest] != np.arange(len(left))]
    return partner


def symmetrise(z: Array) -> Array:
    """The points as real ones and exact pairs, each adjacent with its positive part first."""
    partner = match_conjugates(z)
    z = (z + z[partner].conj()) / 2
    paired: Array = z[np.lexsort((-z.imag, np.minimum(partner, np.arange(len(z)))))]
    return paired
