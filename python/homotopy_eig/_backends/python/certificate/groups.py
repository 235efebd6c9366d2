"""Encloses the eigenvalues that are not isolated. See docs/certificate.md, "Groups".

For a group C take r = 2 sum_C p_k, and let d_k be the distance of w_k from the group, less r. If
sigma = sum_{k not in C} p_k / d_k < 1/2, the eigenvalues that start from the group stay within r
of it. A block counts as one more value, after the others.
"""

import numpy as np

from ...._numerics.rounding import down, up
from ...._types import Array
from .block import Block
from .enclosure import Enclosure
from .similarity import Similarity


def enclose_groups(s: Similarity, enclosure: Enclosure, block: Block | None = None) -> None:
    first = len(s.y) - len(s.block)
    w, is_open = enclosure.values[:first], enclosure.clearance[:first] == 0
    p, spans, beside = up(s.y * s.h)[:first], (s.length * s.y)[:first], np.zeros((first, 0))
    # Light seeds first, so that a tight group is found before a wide one swallows it.
    seeds = np.flatnonzero(is_open)[np.argsort(p[is_open], kind="stable")]
    if block is not None:
        p, spans = np.append(p, block.p), np.append(spans, block.length * block.y)
        beside = block.distances[:, None]
    for seed in seeds:
        if not is_open[seed] or (found := _grow(w, beside, p, seed)) is None:
            continue
        members, gaps, sigma = found
        weight, fresh = up(p[members].sum()), members[is_open[members]]
        spread = abs(w[fresh, None] - w[members]).max(axis=1)
        enclosure.radius[fresh] = up(spread + weight / (1 - sigma))
        # The subspace's Riccati map then keeps |X_jc| <= 2 y_j h_c / d_j.
        if len(fresh) == len(members) and up((1 + 2 * sigma) * (1 + 2 * weight / gaps.min())) <= 2:
            enclosure.vector_error[members] = up(2 * s.h[members] * (spans / gaps).sum())
        is_open[members] = False


def _grow(w: Array, beside: Array, p: Array, seed: int) -> tuple[Array, Array, float] | None:
    """A group that passes the test, as that of all values does, with its d and sigma. None if it
    would have to take in the block, whose distances are the column `beside`."""
    inside, distance = np.zeros(len(p), dtype=bool), np.full(len(p), np.inf)
    joining = np.array([seed])
    while joining.max() < len(w):
        inside[joining] = True
        distances = np.hstack([abs(w - w[joining, None]), beside[joining]])
        distance = np.minimum(distance, distances.min(axis=0))
        gaps = np.where(inside, np.inf, np.maximum(down(distance) - 2 * up(p[inside].sum()), 0))
        terms = np.where(inside, 0, p / gaps)
        joining = np.flatnonzero(~(terms < 0.5))
        if len(joining):
            continue
        if (sigma := up(terms.sum())) < 0.5:
            return np.flatnonzero(inside), gaps, sigma
        joining = np.array([terms.argmax()])
    return None
