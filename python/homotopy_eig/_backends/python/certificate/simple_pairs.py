"""Encloses the simple eigenpairs of W + E. See docs/certificate.md, "Simple eigenpairs".

Every eigenvalue z of W + t E, 0 <= t <= 1, has sum_k p_k / |z - w_k| >= 1. With r = 2 p_i and

    sigma = sum_{k != i} p_k / (|w_i - w_k| - r) < 1/2

none crosses the circle of radius r about w_i, which therefore holds exactly one.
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
from .block import Block
from .enclosure import Enclosure
from .similarity import Similarity


def enclose_simple_pairs(s: Similarity, enclosure: Enclosure, block: Block | None = None) -> None:
    w, first = enclosure.values, len(s.y) if block is None else block.first
    bounds = np.array([s.y, s.h, s.length, s.dual_length])[:, :first]
    distances = down(abs(w[:first, None] - w[:first]))
    if block is not None:
        bounds = np.column_stack([bounds, [block.y, block.h, block.length, block.dual_length]])
        distances = np.column_stack([distances, block.distances])
    all_y, all_h, length, dual = bounds
    all_p = up(all_y * all_h)
    gaps = np.maximum(distances - 2 * all_p[:first, None], 0)
    np.fill_diagonal(gaps, np.inf)
    own = np.flatnonzero(up((all_p / gaps).sum(axis=1)) < 0.5)
    y, h, p, g, gaps = s.y[own], s.h[own], all_p[own], s.g[own], gaps[own]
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
    steps = s.coupling[:, own] / (w[own] - w[:, None])
    steps[own, np.arange(len(own))] = steps[first:] = 0
    error = reach * (g + h * (excess + 2 * p / gap + product_error(len(w))))
    if block is not None:  # no step is taken along its columns
        error += block.length * block.y * h * over[:, -1]
    enclosure.basis = enclosure.basis.copy()
    enclosure.basis[:, own] += enclosure.basis @ steps
    stepped = norm_above(scaled(enclosure.basis[:, own], enclosure.frame.diagonal[:, None]), 0)
    enclosure.vector_error[own] = up(error + UNIT_ROUNDOFF * stepped, UNDERFLOW_FLOOR**2)
    # Solve (M - lambda) z = c + alpha x with z_i = 0; |x_j| <= y_j theta and S = sum h_k |z_k|.
    theta = up(h / ((1 - sigma) * gap))
    growth = up(1 + theta * y)
    feedback = up(sigma * growth)
    total = (sigma_dual + sigma * theta * dual[own]) / (1 - feedback)
    bound = up(reach_dual + reach * (theta * dual[own] + growth * total))
    enclosure.inverse_norm[own] = np.where(feedback < 1, bound, np.inf)
    enclosure.step_terms[own] = h * reach / length[own]
