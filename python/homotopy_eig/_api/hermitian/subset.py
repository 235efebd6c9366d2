"""Some of the eigenpairs. See docs/hermitian.md, "Subsets"."""

from typing import Any

import numpy as np

from ..._arrays import Parts
from ..._backends.interface import Hermitian
from ..._certificate import FIELDS, Certificate
from ..._types import AnyArray, Array


def chosen_columns(problem: Hermitian, w: Array) -> Array:
    """The indices of the subset, for each matrix of a stack."""
    if problem.indices is not None:
        first, last = problem.indices
        return np.broadcast_to(np.arange(first, last + 1), (*w.shape[:-1], last + 1 - first))
    assert problem.interval is not None
    start, stop = ((w.real.astype(float) <= end).sum(axis=-1) for end in problem.interval)
    if problem.interval[0] == -np.inf:  # a value may have overflowed to that
        start = np.zeros_like(start)
    if len(counts := np.unique(stop - start)) > 1:
        raise ValueError(
            f"subset_by_value holds from {counts[0]} to {counts[-1]} eigenvalues of the matrices "
            "of this stack, which no array can hold: use subset_by_index, or a loop"
        )
    return np.asarray(start[..., None] + np.arange(counts.max(initial=0)))


def drop_cut_bases(proof: Certificate, columns: Array) -> None:
    """A cluster of which the subset holds only a part has no basis there."""
    others = proof.cluster.copy()
    labels, radius = (np.take_along_axis(x, columns, -1) for x in (others, proof.basis_radius))
    np.put_along_axis(others, columns, -1, -1)
    is_cut = (labels[..., :, None] == others[..., None, :]).any(axis=-1)
    np.put_along_axis(proof.basis_radius, columns, np.where(is_cut, np.inf, radius), -1)


def take_columns(xp: Any, parts: Parts, columns: slice | Array) -> Parts:
    """In the operations of any array library, through which gradients pass."""

    def take(x: AnyArray) -> AnyArray:
        if isinstance(columns, slice):
            return x[..., columns]
        index = columns if x.ndim == columns.ndim else columns[..., None, :]
        return xp.take_along_axis(x, index, axis=-1)

    return {name: take(x) if name in ("w", "v", *FIELDS) else x for name, x in parts.items()}
