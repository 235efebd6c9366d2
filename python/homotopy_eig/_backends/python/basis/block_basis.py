"""Eigenvectors where they are good, and orthonormal columns for all the other values.

Those span the invariant subspace of the doubtful values, which is the complement of the left
vectors of the others. See docs/certificate.md, "A block for the doubtful values".
"""

from typing import NamedTuple

import numpy as np
import scipy.linalg

from ...._numerics.rounding import scaled
from ...._types import Array
from ..homotopy.context import Context
from ..homotopy.solve import Solution, solve_vectors
from ..linalg.eigenpairs import Layout

_LEAST_GAP = 1e-8  # of the norm: rounding splits a double value by as much
_MOST_CONDITION = 1e5  # its square, times rounding, is what the block's proof must bear


class BlockBasis(NamedTuple):
    values: Array  # the good ones, and then the mean of the others for each column of the block
    vectors: Array
    doubtful: Array  # the indices of the first pass that the block stands for


def are_separate(w: Array, norm: float) -> Array:
    return np.asarray((abs(w[:, None] - w) <= _LEAST_GAP * norm).sum(axis=1) == 1)


def block_basis(solution: Solution, context: Context) -> BlockBasis | None:
    """None unless two or more values are doubtful."""
    b, w, v = solution
    assert v is not None
    good = are_separate(w, float(np.linalg.norm(b.matrix)))
    left = np.zeros_like(v)
    if good.any():
        found = solve_vectors(b.matrix.T, w, context, only=np.flatnonzero(good))
        if found is None or found.vectors is None:
            return None
        left = scaled(found.vectors, found.balanced.diagonal[:, None])
        lengths = np.linalg.norm(left, axis=0) * np.linalg.norm(v, axis=0)
        good &= _MOST_CONDITION * abs((left * v).sum(axis=0)) > lengths
    layout = Layout(w, np.isrealobj(b.matrix))
    good &= good[layout.partner]
    if (count := len(w) - good.sum()) < 2:
        return None
    q = scipy.linalg.qr(layout.store_vectors(left)[:, good].conj())[0][:, -count:]
    if not b.is_plain:  # the caller is to get orthonormal columns
        q = scipy.linalg.qr(scaled(q, b.diagonal[:, None]), mode="economic")[0]
        q = scaled(q, -b.diagonal[:, None])
        q /= np.linalg.norm(q, axis=0)
    centre = w[~good].mean()
    values = np.append(w[good], np.full(count, centre.real if layout.real else centre))
    return BlockBasis(values, np.hstack([v[:, good], q]), np.flatnonzero(~good))
