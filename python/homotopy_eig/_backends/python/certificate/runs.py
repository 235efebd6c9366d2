"""Eigenvalues of a self-adjoint operator of dimension m, from the residuals of m independent
vectors. See docs/hermitian.md, "Runs"."""

from typing import NamedTuple

import numpy as np

from ...._numerics.rounding import down, root_above, up
from ...._types import Array
from .moebius import sum_as_centres

# Runs must join where their discs meet. Nearly as close, a basis says more than their vectors.
_APART = 4
_OVERLAP = 0.501  # of the distance between two discs that are to meet


class RunBounds(NamedTuple):
    radius: Array  # about theta
    gap: Array  # at most the distance from theta to the eigenvalues of other runs
    vector_error: Array  # x is this close to its own vector in a basis of its run's subspace
    is_alone: Array


def enclose_runs(values: Array, shifts: Array, residuals: Array, least: float) -> RunBounds:
    """The residuals are those at theta = value + shift, and `least` is positive and at most the
    vectors' least singular value. The discs of a run surely overlap."""
    theta = sum_as_centres(values, shifts)
    order = np.argsort(theta.high, kind="stable")
    centres, lost, residuals = theta.high[order], abs(theta.low[order]), residuals[order]
    starts, reaches = list[int](), list[float]()
    for k in range(len(order)):
        first = k
        while True:  # k eigenvalues are this near to k values (Kahan)
            run = slice(first, k + 1)
            reach = up(root_above((residuals[run] ** 2).sum()) / least + lost[run].max())
            if not starts or down(centres[first] - centres[first - 1]) > _APART * up(
                reaches[-1] + reach
            ):
                break
            first, _ = starts.pop(), reaches.pop()
        starts.append(first)
        reaches.append(reach)
    edges = np.array([*starts, len(order)])
    sizes = np.diff(edges)
    runs = np.repeat(np.arange(len(starts)), sizes)
    around, reach_of = np.r_[-np.inf, centres, np.inf], np.r_[0, reaches, 0]
    left = down(centres - around[edges[runs]]) - up(lost + reach_of[runs])
    right = down(around[edges[runs + 1] + 1] - centres) - up(lost + reach_of[runs + 2])
    gap, is_alone = np.maximum(down(np.minimum(left, right)), 0), sizes[runs] == 1
    # The part of x outside its run's subspace is at most residual / gap (Davis and Kahan). The
    # parts inside are independent if those outside are smaller than sigma_min together.
    error = np.where(gap > 0, up(residuals / gap), np.inf)
    error[~(root_above(np.bincount(runs, error**2)) < least)[runs]] = np.inf
    widest = np.maximum.reduceat(np.r_[np.diff(centres) * (np.diff(runs) == 0), 0], starts)[runs]
    shared = np.maximum(reach_of[runs + 1], _OVERLAP * widest) + lost
    radius = up(np.where(is_alone, residuals / least, shared))
    back = np.argsort(order)
    return RunBounds(radius[back], gap[back], error[back], is_alone[back])
