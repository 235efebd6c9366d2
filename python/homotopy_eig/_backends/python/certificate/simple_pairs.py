"""Encloses the simple eigenpairs of T + E. See docs/certificate.md, "Simple eigenpairs".

Every eigenvalue z of T + t E, 0 <= t <= 1, has sum_k p_k / |z - w_k| >= 1. With r = 2 p_i and

    sigma = sum_{k != i} p_k / (|w_i - w_k| - r) < 1/2

none crosses the circle of radius r about w_i, which therefore holds exactly one. For a block, the
least singular value of z - T stands for the distance.
"""

import numpy as np

from ...._numerics.rounding import (
    UNDERFLOW_FLOOR,
    UNIT_ROUNDOFF,
    down,
    norm_above,
    product_error,
    scaled,
    up,
)
from ...._types import Array
from .blocks import Nodes
from .enclosure import Enclosure
from .similarity import Similarity


def enclose_simple_pairs(s: Similarity, nodes: Nodes, enclosure: Enclosure) -> None:
    singles, count = nodes.singles, len(nodes.singles)
    all_y, all_h, length, dual = (nodes.combine(x) for x in (s.y, s.h, s.length, s.dual_length))
    all_p = up(all_y * all_h)
    gaps = _gaps_from_singles(nodes, all_p)
    good = np.flatnonzero(up((all_p / gaps).sum(axis=1)) < 0.5)
    own, gaps = singles[good], gaps[good]
    y, h, p, g = all_y[good], all_h[good], all_p[good], s.g[own]
    over, gap = 1 / gaps, gaps.min(axis=1, initial=2.0**200)  # for order 1, any finite gap
    sigma, sigma_dual = up(over @ all_p), over @ (all_h * dual)
    reach, reach_dual = over @ (length * all_y), over @ (length * dual)

    # The eigenvector x with x_i = 1 has sum_{k != i} h_k |x_k| <= h_i excess.
    excess = sigma / (1 - sigma)
    # Row i: lambda - w_i - E_ii = sum_{k != i} E_ik x_k.
    enclosure.shift[own] = s.coupling[own, own]
    enclosure.radius[own] = up(y * g + p * excess)
    # At half the gap the sum is still at most 2 p / gap + 2 sigma, and it is convex on the way.
    enclosure.clearance[own] = np.where(
        up(p / gap + sigma) < 0.5, np.maximum(gap / 2, 2 * p), 2 * p
    )
    # Row j: (lambda - w_j) x_j = E_ji + sum_{k != i} E_jk x_k, against X~_ji = E~_ji / (w_i - w_j).
    # The rows of blocks get no step, so all of their part is error.
    steps = np.zeros((len(s.y), len(own)), dtype=s.coupling.dtype)
    steps[singles] = s.coupling[np.ix_(singles, own)] / (
        nodes.centres[good] - nodes.centres[:count, None]
    )
    steps[own, np.arange(len(own))] = 0
    unstepped = h * (over[:, count:] @ (length * all_y)[count:])
    error = reach * (g + h * (excess + 2 * p / gap + product_error(len(s.y)))) + unstepped
    enclosure.basis = enclosure.basis.copy()
    enclosure.basis[:, own] += enclosure.basis @ steps
    stepped = norm_above(scaled(enclosure.basis[:, own], enclosure.problem.diagonal[:, None]), 0)
    enclosure.vector_error[own] = up(error + UNIT_ROUNDOFF * stepped, UNDERFLOW_FLOOR**2)
    # Solve (M - lambda) z = c + alpha x with z_i = 0; |x_j| <= y_j theta and S = sum h_k |z_k|.
    theta = up(h / ((1 - sigma) * gap))
    growth = up(1 + theta * y)
    feedback = up(sigma * growth)
    total = (sigma_dual + sigma * theta * dual[good]) / (1 - feedback)
    bound = up(reach_dual + reach * (theta * dual[good] + growth * total))
    enclosure.inverse_norm[own] = np.where(feedback < 1, bound, np.inf)
    enclosure.step_terms[own] = h * reach / length[good]


def _gaps_from_singles(nodes: Nodes, p: Array) -> Array:
    """For single value i and node k, at most the least singular value of z - T_k for all z within
    r = 2 p_i of w_i. Moving z by d lowers it by d at most. Infinite for k = i."""
    count = len(nodes.singles)
    values, r = nodes.centres[:count], 2 * p[:count]
    gaps = nodes.gaps(down(abs(values[:, None] - nodes.centres)) - r[:, None])
    np.fill_diagonal(gaps, np.inf)
    for k, block in enumerate(nodes.blocks, count):
        # Powers say nothing inside the disc of a wide cluster, where good values may still lie.
        hidden = np.flatnonzero(gaps[:, k] < 64 * p[k])
        for i in hidden[np.argsort(p[hidden])][: block.affordable_inverses]:
            gaps[i, k] = max(gaps[i, k], block.gap_at(values[i]) - r[i])
    return gaps
