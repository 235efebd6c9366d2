"""Guesses which eigenvalue at the end of a step continues which. The proof comes afterwards."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from .._types import Array
from .frame import Frame
from .labels import crowds

# At a square root's branch point the way out is at right angles to the way in. This turns left.
_TWIST = 1 + 0.1j


def match(left: Frame, right: Frame, heading: Array) -> Frame:
    """`right` in the order of `left`. `heading` is how the values moved to get to `left`.

    The overlap of two branches is trace(P0 P1), of their spectral projectors. It is 1 for the same
    branch and 0 for another, but for terms of second order in the step.
    """
    overlap = (left.dual @ right.basis) * (right.dual @ left.basis).T
    for members in crowds(right.sets):
        overlap[:, members] = overlap[:, members].sum(axis=1, keepdims=True)
    for members in crowds(left.sets):
        if left.defective[members[0]]:
            overlap[members] = overlap[members].mean(axis=0)
    score = np.fmin(abs(overlap), 1)
    order = linear_sum_assignment(score, maximize=True)[1]
    # Where eigenvectors coalesce they tell nothing, and the values keep their direction instead.
    for members in crowds(left.sets):
        if left.defective[members[0]]:
            _keep_direction(order, members, heading[members], right.values)
    for pair in turning_pairs(left, right, order):
        _keep_direction(order, pair, -left.values[pair], right.values)
    return right.permuted(order)


def _keep_direction(order: Array, members: Array, heading: Array, values: Array) -> None:
    ahead = values[order[members]]
    agreement = np.outer((_TWIST * (heading - heading.mean())).conj(), ahead - ahead.mean()).real
    order[members] = order[members][linear_sum_assignment(agreement, maximize=True)[1]]


def turning_pairs(left: Frame, right: Frame, order: Array) -> list[Array]:
    """Pairs of a real family that are real at one end of the step and conjugate at the other."""
    if not (left.point.is_real() and right.point.is_real()):
        return []
    first, last = left.values, right.values[order]
    turning = (first.imag == 0) != (last.imag == 0)
    pairs = []
    for values, sets in (first, left.sets), (last, right.sets[order]):
        for i in np.flatnonzero(turning & (values.imag > 0)):
            partners = np.flatnonzero(turning & (values == values[i].conj()))
            if len(partners) == 1 and sets[i] != sets[partners[0]]:
                pairs.append(np.array([i, partners[0]]))
    return pairs
