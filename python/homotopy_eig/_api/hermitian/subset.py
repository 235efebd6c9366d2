"""Some of the eigenpairs, with a proof of their indices. See docs/hermitian.md, "Subsets"."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..._arrays import Parts
from ..._certificate import FIELDS, Certificate
from ..._numerics.discs import relabel, whole_clusters
from ..._numerics.rounding import down, up
from ..._types import AnyArray, Array
from .problem import Problem


@np.errstate(all="ignore")
def prove_indices(proof: Certificate) -> Certificate:
    """Widens each disc as far as it stays within another, so that the ends of the discs ascend.

    Then the k-th eigenvalue lies in the k-th disc.
    """
    w, old = proof.eigenvalues, proof.eigenvalue_radius
    distance = down(abs(w[..., :, None] - w[..., None, :]))
    room = np.where(np.eye(w.shape[-1], dtype=bool), 0, old[..., None, :] - distance)
    room = np.where(np.isnan(room), np.inf, room).max(axis=-1, initial=0)
    radius = np.maximum(old, up(room, floor=0))
    labels, apart = relabel(w, old, proof.cluster, w, radius)
    simple = proof.certified & apart
    return replace(
        proof,
        eigenvalue_radius=radius,
        cluster=labels,
        certified=simple,
        eigenvector_radius=np.where(simple, proof.eigenvector_radius, np.inf),
        condition=np.where(simple, proof.condition, np.inf),
        approximate_eigenpair=simple & proof.approximate_eigenpair,
        basis_radius=whole_clusters(proof.basis_radius, labels),
        # It is a claim about the eigenvalue that pairs off with the value, not about the k-th.
        least_modulus=np.zeros_like(proof.least_modulus),
        indices=np.zeros_like(labels) + np.arange(w.shape[-1]),
    )


def chosen_columns(problem: Problem, w: Array) -> Array:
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


def drop_cut_bases(proof: Certificate, columns: Array) -> Certificate:
    """A cluster of which the subset holds only a part has no basis there."""
    radius = np.full_like(proof.basis_radius, np.inf)
    np.put_along_axis(radius, columns, np.take_along_axis(proof.basis_radius, columns, -1), -1)
    return replace(proof, basis_radius=whole_clusters(radius, proof.cluster))


def take_columns(xp: Any, parts: Parts, columns: slice | Array) -> Parts:
    """In the operations of any array library, through which gradients pass."""

    def take(x: AnyArray) -> AnyArray:
        if isinstance(columns, slice):
            return x[..., columns]
        index = columns if x.ndim == columns.ndim else columns[..., None, :]
        return xp.take_along_axis(x, index, axis=-1)

    return {name: take(x) if name in ("w", "v", *FIELDS) else x for name, x in parts.items()}
