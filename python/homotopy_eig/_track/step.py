"""Tries one step: forms groups of the branches that meet, and proves what it can."""

from dataclasses import dataclass

import numpy as np

from .._numerics.product import multiply
from .._types import Array
from .frame import Frame, row_basis
from .isolation import prove_isolated
from .labels import components, crowds, spread, together
from .majorants import End, bound_step
from .matching import turning_pairs


@dataclass(frozen=True)
class Step:
    left: Frame
    right: Frame  # in the order of `left`
    groups: Array  # labels of the branches that are proved together
    clusters: Array  # finer labels, of those that stay together throughout
    proved: Array  # the group of this branch keeps its eigenvalues to itself

    def meetings(self) -> list[Array]:
        """The groups in which branches come together or part."""
        return [group for group in crowds(self.groups) if np.ptp(self.clusters[group])]


def try_step(left: Frame, right: Frame, bundles: Array, bends: list[list[Array]]) -> Step:
    """`bundles` labels branches not to be told apart. A step fails too unless it would hold with
    s (1 - s) times any of the `bends` added to the path, by an estimate. Each has a matrix for
    each side."""
    before, after, bundled = together(left.sets), together(right.sets), together(bundles)
    linked = before | after | bundled
    for i, j in turning_pairs(left, right, np.arange(len(bundles))):
        linked[i, j] = True
    groups, clusters = components(linked), components(before & after | bundled)
    if left.point.b is None and not groups.any():  # no eigenvalue has anywhere else to go
        return Step(left, right, groups, clusters, np.ones(len(groups), dtype=bool))
    first, last = _ends(left, right, groups)
    bounds = bound_step(first, last)
    if bounds is None:
        return Step(left, right, groups, clusters, np.zeros(len(groups), dtype=bool))
    bounds.start[np.diag_indices(len(groups))] += left.margin
    bounds.end[np.diag_indices(len(groups))] += right.margin
    if bends:
        seen = np.max([_effect(first, *bend) for bend in bends], axis=0)
        bounds = bounds._replace(bow=bounds.bow + seen)
    proved = prove_isolated(bounds, first.diagonal, last.diagonal, groups)
    return Step(left, right, groups, clusters, proved)


def _effect(end: End, a: Array, b: Array | None = None) -> Array:
    """Of a change of the matrices on |Y R|."""
    change = multiply(a, end.basis)
    if b is not None:
        change = change - multiply(b, end.basis) * end.diagonal
    return np.asarray(abs(end.dual @ change))


def _ends(left: Frame, right: Frame, groups: Array) -> tuple[End, End]:
    """Bases that differ little: each group has the vectors of one end, projected at the other.

    The diagonal of a branch that is alone in its group is its computed eigenvalue, to the bit.
    """
    matrices = (side.matrix for x in (left, right) for side in x.point.sides())
    kind = np.result_type(left.basis, right.basis, left.values, right.values, *matrices)
    first, last = (
        End(x.point, *(y.astype(kind) for y in (x.basis, x.dual, x.values))) for x in (left, right)
    )
    overlap = np.einsum("ij,ji->i", first.dual, last.basis)
    for members in crowds(groups):
        overlap[members] = 1
        # Near an exceptional point the better basis is where the values are farther apart.
        is_wider = spread(left.values[members]) >= spread(right.values[members])
        _transport(*((first, last) if is_wider else (last, first)), members)
    last.basis[...] *= 1 / overlap
    last.dual[...] *= overlap[:, None]
    for end in first, last:
        end.dual[...] = row_basis(end.point, end.basis, end.dual)
        for members in crowds(groups):
            image = multiply(end.point.matrix, end.basis[:, members])
            end.diagonal[members] = np.einsum("ij,ji->i", end.dual[members], image)
    return first, last


def _transport(source: End, target: End, members: Array) -> None:
    overlap = source.dual[members] @ target.basis[:, members]
    try:
        target.basis[:, members] = target.basis[:, members] @ np.linalg.inv(overlap)
    except np.linalg.LinAlgError:
        return  # the step is far too long, and its proof will fail
    target.dual[members] = overlap @ target.dual[members]
