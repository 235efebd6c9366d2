"""Which eigenvalue each disc of a definite problem holds. See docs/hermitian.md, "Indices"."""

from dataclasses import replace

import numpy as np

from ...._numerics.rounding import down
from ..certificate.labels import barely_up, label_clusters, may_meet
from ..result import Result


def prove_indices(r: Result) -> None:
    """Widens each disc as far as it stays within another, so that the ends of the discs ascend.

    Then the k-th eigenvalue lies in the k-th disc. The values ascend, and the eigenvalues are real.
    """
    w, old = r.eigenvalues.real, r.eigenvalue_radius
    # It is a claim about the eigenvalue that pairs off with the value, not about the k-th.
    r.indices, r.least_modulus = np.arange(len(w)), np.zeros(len(w))
    distance, before = abs(w - w[:, None]), replace(r)
    room = old - np.where(distance > 2.0**-1000, down(distance), 0)
    room = room.max(axis=1, where=old > old[:, None], initial=0)
    is_bounded = np.isfinite(old).all()
    r.eigenvalue_radius = np.where(is_bounded, np.maximum(old, barely_up(room)), np.inf)
    is_same = r.eigenvalue_radius == old
    r.certified = r.certified & (is_same | (may_meet(r, before).sum(axis=1) == 1))
    label_clusters(r)
    r.approximate_eigenpair = r.approximate_eigenpair & is_same
