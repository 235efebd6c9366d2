"""The eigenpairs of D + z z^T, for strictly ascending d and no z_j near 0.

Path i of D + t z z^T stays between d_i and d_{i+1}, so the whole step is always safe. It ends on a
root of f(x) = 1 + sum_j z_j^2 / (d_j - x), which is kept as its offset from the nearer d.
"""

import numpy as np

from ..._pairs import EPSILON
from ..._types import Array
from ..context import Context

# From this round on every other one bisects, by ratios, which takes 64 to reach the last bit.
_PATIENCE = 12
_MOST_ROUNDS = _PATIENCE + 2 * 64
# No offset is smaller: each z_j^2 exceeds eps^2, and each gap eps.
_SMALLEST_OFFSET = 2.0**-300


def rank_one_eigenpairs(d: Array, z: Array, context: Context) -> tuple[Array, Array]:
    """The computed roots are exact for the weights

        z_j^2 = (x_j - d_j) prod_{i != j} (x_i - d_j) / (d_i - d_j),

    whose vectors z_j / (d_j - x_i) are orthogonal to working precision (Gu and Eisenstat).
    """
    origin, offset = _follow_paths(d, z * z, context)
    differences = (d - origin[:, None]) - offset[:, None]  # d_j - x_i
    gaps = d - d[:, None]
    np.fill_diagonal(gaps, -1)
    x = np.copysign(np.sqrt((differences / gaps).prod(axis=0)), z) / differences
    return origin + offset, x.T / np.linalg.norm(x, axis=1)


def _follow_paths(d: Array, weights: Array, context: Context) -> tuple[Array, Array]:
    """The corrector matches the terms on each side of the root, in value and slope, by a constant
    and one pole at that end of its interval (Li's middle way). With y the offset over the signed
    width, c - s / y + S / (1 - y) = 0 then has one root in (0, 1)."""
    width = np.append(np.diff(d), 2 * weights.sum())  # the last root is within half of that
    # Whether the root is in the upper half of its interval.
    upper = np.reciprocal((d - d[:, None]) - width[:, None] / 2) @ weights < -1
    upper[-1] = False
    paths = np.arange(len(d))
    origin, width = d[paths + upper], np.where(upper, -width, width)
    poles = (d - origin[:, None]) / width[:, None]  # at 0 and below, and at 1 and above
    near, far = np.where(poles <= 0, weights, 0), np.where(poles <= 0, 0, weights)
    sides = np.stack([near, far], axis=1)
    y, low, high = np.full(len(d), 0.5), np.full(len(d), _SMALLEST_OFFSET), np.full(len(d), 0.5)
    found, one = np.empty(len(d)), width  # f is taken times the width, so that it rises with y
    for turn in range(_MOST_ROUNDS):
        context.steps += len(paths)
        over = np.reciprocal(poles - y[:, None])[:, :, None]
        (behind, ahead), (slope, far_slope) = (sides @ over).T[0], (sides @ (over * over)).T[0]
        f = one + behind + ahead
        low, high = np.where(f < 0, y, low), np.where(f < 0, high, y)
        c = f + slope * y - far_slope * (1 - y)
        s, far_s = slope * y * y, far_slope * (1 - y) ** 2
        b, root = c + s + far_s, np.sqrt((c - s + far_s) ** 2 + 4 * s * far_s)
        after = np.where(b > 0, 2 * s / (b + root), (b - root) / (2 * c))
        inside = (low <= after) & (after <= high)
        found[paths] = np.where(inside, after, y)
        noise = 4 * EPSILON * (abs(one) - behind + ahead)
        moving = (abs(f) > noise) & (high - low > 2 * EPSILON * high)
        if not moving.any():
            break
        y = np.where(inside & (turn < _PATIENCE or turn % 2 == 1), after, np.sqrt(low * high))
        if not moving.all():
            state = paths, poles, sides, one, y, low, high
            paths, poles, sides, one, y, low, high = (x[moving] for x in state)
    return origin, found * width
