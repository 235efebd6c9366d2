"""Eigenvalues that the pattern of a matrix gives exactly. See docs/rounds.md, "Patterns"."""

import numpy as np

from ...._numerics.pairs import EPSILON
from ...._types import Array
from ..certificate.labels import barely_up
from ..linalg.block_triangular import BlockTriangularForm
from ..linalg.matching import cheapest_matching
from ..linalg.types import largest_part
from ..result import Result


def isolated_entries(a: Array, form: BlockTriangularForm) -> Array:
    """The diagonal blocks of order 1."""
    alone = form.order[[block.start for block in form.blocks if block.stop - block.start == 1]]
    return np.asarray(a[alone, alone] + 0j)


def structural_zeros(a: Array) -> int:
    """How often 0 is an eigenvalue at least: each term of det(A - z) has z once for each vertex
    that its cycles leave out."""
    cost = np.where(a != 0, 0, np.where(np.eye(len(a)), 1, np.inf))
    rows = cheapest_matching(cost)
    return 0 if rows is None else int(cost[rows].trace())


def shrink_to_known(known: Array, r: Result, keeps_pairs: bool) -> bool:
    """Where the known eigenvalues that must lie in a cluster are equal and as many as its discs,
    the discs shrink to them. Returns whether a value has moved by more than its rounding. With
    `keeps_pairs`, a cluster that has complex values stays as it is."""
    before = r.eigenvalues.copy()
    may_hold = ~(largest_part(known[:, None] - before) > barely_up(r.eigenvalue_radius))
    labels = np.where(may_hold, r.cluster, -1).max(axis=1)
    labels[(may_hold & (r.cluster != labels[:, None])).any(axis=1)] = -1
    for label in np.unique(labels[labels >= 0]):
        own, members = known[labels == label], r.cluster == label
        paired = keeps_pairs and before[members].imag.any()
        if len(own) == members.sum() and (own == own[0]).all() and not paired:
            r.eigenvalues[members], r.eigenvalue_radius[members] = own[0], 0
    moved = largest_part(r.eigenvalues - before) > EPSILON * largest_part(before).max()
    return bool((moved | (r.eigenvalues.imag != before.imag)).any())
