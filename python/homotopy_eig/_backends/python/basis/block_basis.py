"""Eigenvectors where they are good, and orthonormal columns for all the other values.

Those span the invariant subspace of the doubtful values, which is the complement of the left
vectors of the others. See docs/certificate.md, "A block for the doubtful values".
"""

from typing import NamedTuple

import numpy as np
import scipy.linalg

from ...._numerics.discs import label_components
from ...._numerics.rounding import scaled
from ...._types import Array
from ..homotopy.context import Context
from ..homotopy.solve import solve_vectors
from ..linalg.eigenpairs import Eigenpairs, Layout
from ..linalg.inverse import approximate_inverse
from ..linalg.types import largest_part
from ..policy import LEAST_GAP, SPOILED


class BlockBasis(NamedTuple):
    pairs: Eigenpairs  # the good ones, and then the block's columns with the mean of the others
    doubtful: Array  # the indices of the first pass that the block stands for


def neighbourhoods(matrix: Array, w: Array) -> tuple[list[Array], list[Array]]:
    """The values that are good or doubtful together: those near each other, and their conjugates.
    First the groups of one value and its conjugate, and then the clusters."""
    gap, real = LEAST_GAP * np.linalg.norm(matrix), np.isrealobj(matrix)
    z = w.real + 1j * abs(w.imag) if real else w
    labels = label_components(abs(z[:, None] - z) <= gap)
    found: tuple[list[Array], list[Array]] = [], []
    for group in (np.flatnonzero(labels == label) for label in np.unique(labels)):
        found[len(group) > (2 if real and z[group[0]].imag > gap else 1)].append(group)
    return found


def _condition(x: Array, y: Array) -> float:
    """About the norm of the projector on these columns. `y` holds vectors of the transpose."""
    if (inverse := approximate_inverse(y.T @ x)) is None:
        return np.inf
    return float(largest_part(inverse).max() * np.linalg.norm(x) * np.linalg.norm(y) / len(inverse))


def _members(groups: list[Array]) -> Array:
    return np.sort(np.concatenate([np.zeros(0, dtype=int), *groups]))


def block_basis(
    matrix: Array, pairs: Eigenpairs, most_condition: float, context: Context
) -> BlockBasis | None:
    """For eigenpairs of `matrix`. None unless some value is doubtful."""
    (w, v), n, real = pairs, len(matrix), np.isrealobj(matrix)
    groups, clusters = neighbourhoods(matrix, w)
    # The block holds one cluster at no loss. Of several, those with independent vectors stay out.
    groups += clusters if len(clusters) > 1 else []
    x = Layout(w, real).load_vectors(v)
    residuals = np.linalg.norm(matrix @ x - x * w, axis=0) / np.linalg.norm(x, axis=0)
    is_sound = residuals <= SPOILED * np.linalg.norm(matrix)
    if groups := [group for group in groups if is_sound[group].all()]:
        found = solve_vectors(matrix.T, w, context, only=_members(groups))
        if found is None or found.vectors is None:
            return None
        left = Layout(found.values, real).store_vectors(found.vectors)
        left = scaled(left, found.balanced.diagonal[:, None])
        groups = [g for g in groups if _condition(v[:, g], left[:, g]) < most_condition]
    good = _members(groups)
    if not len(doubtful := np.setdiff1d(np.arange(n), good)):
        return None
    q = np.eye(n, dtype=v.dtype)
    if len(good):
        q = scipy.linalg.qr(left[:, good].conj())[0][:, len(good) :]
    centre = w[doubtful].mean()
    values = np.append(w[good], np.full(len(doubtful), centre.real if real else centre))
    return BlockBasis(Eigenpairs(values, np.hstack([v[:, good], q])), doubtful)


def widened(basis: BlockBasis, joins: Array) -> BlockBasis:
    """With the marked ones of its good columns in the block. They are closed under conjugation."""
    (w, v), first = basis.pairs, len(joins)
    stays, joining = np.flatnonzero(~joins), np.flatnonzero(joins)
    last = np.append(np.arange(first, len(w)), joining)
    centre = w[last].mean()
    values = np.append(w[stays], np.full(len(last), centre.real if np.isrealobj(v) else centre))
    pairs = Eigenpairs(
        values, np.hstack([v[:, stays], scipy.linalg.qr(v[:, last], mode="economic")[0]])
    )
    good = np.setdiff1d(np.arange(len(w)), basis.doubtful)
    return BlockBasis(pairs, np.union1d(basis.doubtful, good[joining]))
