"""Tries one step: forms groups of the branches that meet, and proves what it can."""

from dataclasses import dataclass

import numpy as np

from .._numerics.product import multiply
from .._types import Array
from .frame import Frame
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


def try_step(left: Frame, right: Frame, bundles: Array, bends: list[Array]) -> Step:
    """`bundles` labels branches not to be told apart. A step fails too unless it would hold with
    s (1 - s) times any of the `bends` added to the path, by an estimate."""
    before, after, bundled = together(left.sets), together(right.sets), together(bundles)
    linked = before | after | bundled
    for i, j in turning_pairs(left, right, np.arange(len(bundles))):
        linked[i, j] = True
    groups, clusters = components(linked), components(before & after | bundled)
    first, last = _ends(left, right, groups)
    bounds = bound_step(first, last)
    if bounds is None:
        return Step(left, right, groups, clusters, np.zeros(len(groups), dtype=bool))
    if bends:
        seen = np.max([abs(first.dual @ multiply(bend, first.basis)) for bend in bends], axis=0)
        bounds = bounds._replace(bow=bounds.bow + seen)
    proved = prove_isolated(bounds, first.diagonal, last.diagonal, groups)
    return Step(left, right, groups, clusters, proved)


def _ends(left: Frame, right: Frame, groups: Array) -> tuple[End, End]:
    """Bases that differ little: each group has the vectors of one end, projected at the other.

    The diagonal of a branch that is alone in its group is its computed eigenvalue, to the bit.
    """
    kind = np.result_type(left.basis, right.basis, left.values, right.values, left.point.matrix)
    kind = np.result_type(kind, right.point.matrix)
    first, last = (
        End(x.point.matrix, x.point.error, *(y.astype(kind) for y in (x.basis, x.dual, x.values)))
        for x in (left, right)
    )
    overlap = np.einsum("ij,ji->i", first.dual, last.basis)
    for members in crowds(groups):
        overlap[members] = 1
        # Near an exceptional point the better basis is where the values are farther apart.
        is_wider = spread(left.values[members]) >= spread(right.values[members])
        _transport(*((first, last) if is_wider else (last, first)), members)
    last.basis[...] *= 1 / overlap
    last.dual[...] *= overlap[:, None]
    return first, last


def _transport(source: End, target: End, members: Array) -> None:
    overlap = source.dual[members] @ target.basis[:, members]
    try:
        target.basis[:, members] = target.basis[:, members] @ np.linalg.inv(overlap)
    except np.linalg.LinAlgError:
        return  # the step is far too long, and its proof will fail
    target.dual[members] = overlap @ target.dual[members]
    for end in source, target:
        image = multiply(end.matrix, end.basis[:, members])
        end.diagonal[members] = np.einsum("ij,ji->i", end.dual[members], image)
