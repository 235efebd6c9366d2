"""Disjoint intervals that each hold at least as many eigenvalues as pairs. It takes no count."""

import itertools
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from .._numerics.rounding import down, norm_above, up
from .._types import Array
from .hermitian import Hermitian
from .metric import distance_from_singular
from .policy import SPOILING
from .residuals import Residuals

_ORTHOGONAL = 1 / 2  # above this, Gershgorin's bound on a Gram matrix is near enough to the best


class Groups(NamedTuple):
    """The pairs that have a bound, in ascending order, each with the figures of its group."""

    members: Array  # their places among the pairs given
    residuals: Residuals
    radius: Array
    independence: Array  # at most the least eigenvalue of the group's Gram matrix
    low: Array
    high: Array

    @property
    def w(self) -> Array:
        return self.residuals.w

    def between(self, low: float, high: float) -> Array:
        return np.flatnonzero((self.low > low) & (self.high < high))

    def clearance(self, point: float) -> float:
        """Not positive if a group holds the point."""
        return float(np.maximum(self.low - point, point - self.high).min(initial=np.inf))


def runs(labels: Array) -> list[slice]:
    """The stretches of equal labels."""
    starts = [0, *(np.flatnonzero(labels[1:] != labels[:-1]) + 1).tolist(), len(labels)]
    return [slice(*ends) for ends in itertools.pairwise(starts) if ends[0] < ends[1]]


def chains(low: Array, high: Array) -> Array:
    """Labels for intervals with ascending centres. Those of different labels are disjoint."""
    apart = np.maximum.accumulate(high)[:-1] < np.minimum.accumulate(low[::-1])[::-1][1:]
    return np.concatenate([[0], np.cumsum(apart)])[: len(low)]


def ends(w: Array, radius: Array) -> tuple[Array, Array]:
    return np.nextafter(w - radius, -np.inf), np.nextafter(w + radius, np.inf)


@np.errstate(all="ignore")
def form_groups(residuals: Residuals, goal: Array) -> Groups:
    """m pairs have m eigenvalues within |R|_F / sigma_min(X). Groups that meet are joined."""
    members = np.argsort(residuals.w, kind="stable")
    members = members[_is_harmless(residuals, goal)[members]]
    labels = np.arange(len(members))
    while True:
        kept = residuals.take(members)
        radius, independence, low, high = np.zeros((4, len(members)))
        for run in runs(labels):
            independence[run] = _independence(kept.gram[run, run], kept.gram_error[run, run])
            radius[run] = up(norm_above(kept.norm[run]) / np.sqrt(independence[run]))
            below, above = ends(kept.w[run], radius[run])
            low[run], high[run] = below[0], above[-1]
        if not (is_bounded := np.isfinite(radius)).all():
            members, labels = members[is_bounded], labels[is_bounded]
        elif len(runs(joined := chains(low, high))) < len(runs(labels)):
            labels = joined
        else:
            return Groups(members, kept, radius, independence, low, high)


def _is_harmless(residuals: Residuals, goal: Array) -> Array:
    """A poor pair is left out if its interval would swallow a far better one."""
    w, norm = residuals.w, residuals.norm
    swallows = (abs(w[:, None] - w) < norm[:, None]) & (norm[:, None] > SPOILING * norm)
    return np.asarray(np.isfinite(norm) & ~(swallows.any(axis=1) & (norm > goal)))


def _independence(gram: Array, error: Array) -> float:
    if not np.isfinite(error).all():
        return 0.0
    defect = abs(gram - np.eye(len(gram))) + error
    if (least := down(1 - up(defect.sum(axis=1).max()))) > _ORTHOGONAL:
        return float(least)
    least, negative = distance_from_singular(Hermitian(sp.csr_array(gram), sp.csr_array(error)))
    return 0.0 if negative else least
