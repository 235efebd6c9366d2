"""The permutation to block upper triangular form with irreducible diagonal blocks: the strongly
connected components of the graph that has an edge i -> j wherever a[i, j] != 0."""

from typing import NamedTuple

import numpy as np

from ...._types import Array


class BlockTriangularForm(NamedTuple):
    order: Array  # row and column k of the form are row and column order[k] of the matrix
    blocks: list[slice]


def ranges(ends: list[int]) -> list[slice]:
    """The consecutive ranges from 0 that have these ends."""
    return [slice(begin, end) for begin, end in zip([0, *ends], ends, strict=False)]


def block_triangular_form(a: Array) -> BlockTriangularForm:
    """Keeps the caller's order where it can, and with it any band or grading."""
    n = len(a)
    if (a[0, 1:].all() and a[1:, 0].all()) or (a.diagonal(1).all() and a.diagonal(-1).all()):
        return BlockTriangularForm(np.arange(n), [slice(0, n)])
    from scipy.sparse import csgraph, csr_matrix  # they take a while to import

    count, labels = csgraph.connected_components(csr_matrix(a != 0), connection="strong")
    rows, columns = np.nonzero(a)
    precedes = np.zeros((count, count), dtype=bool)
    precedes[labels[rows], labels[columns]] = True
    np.fill_diagonal(precedes, False)
    waiting = precedes.sum(axis=0)  # for how many blocks; -1 once placed
    place = np.empty(count, dtype=int)
    for k in range(count):
        ready = labels[(waiting[labels] == 0).argmax()]
        waiting -= precedes[ready]
        place[ready], waiting[ready] = k, -1
    ends = np.bincount(place[labels]).cumsum().tolist()
    return BlockTriangularForm(np.argsort(place[labels], kind="stable"), ranges(ends))
