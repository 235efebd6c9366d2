"""The eigenvalues of D + z z^T, for strictly ascending d and no weight w_j = z_j^2 near 0.

Path i of D + t z z^T stays between d_i and d_{i+1}, so the whole step is always safe. It ends on a
root of f(x) = 1 + sum_j w_j / (d_j - x), which is kept as its offset from the nearer d.
"""

import numpy as np

from ....._numerics.pairs import EPSILON
from ....._types import Array
from ...linalg.block_triangular import ranges
from ..context import Context

# From this round on every other one bisects, by ratios, which takes 64 to reach the last bit.
_PATIENCE = 12
_MOST_ROUNDS = _PATIENCE + 2 * 64
# No offset is smaller: each w_j exceeds eps^2, and each gap eps.
_SMALLEST_OFFSET = 2.0**-300
# Paths go in packs with this many terms in all, which stay in the level-2 cache.
_PACK = 2**15


def secular_roots(
    poles: list[Array], weights: list[Array], context: Context
) -> list[tuple[Array, Array]]:
    """The origins and offsets of the roots of several functions f."""
    sizes = np.array([len(x) for x in poles])
    used = np.arange(sizes.max() + 1) < sizes[:, None]
    d, w = np.full(used.shape, np.inf), np.zeros(used.shape)  # padded by terms that vanish
    d[used], w[used] = np.concatenate(poles), np.concatenate(weights)
    rows, columns = np.nonzero(used)
    origin, offset = np.empty(len(rows)), np.empty(len(rows))
    size = max(_PACK // len(d[0]), 1)
    for pack in (slice(k, k + size) for k in range(0, len(rows), size)):
        origin[pack], offset[pack] = _follow_paths(
            d[rows[pack]], w[rows[pack]], columns[pack], context
        )
    return [(origin[part], offset[part]) for part in ranges(sizes.cumsum().tolist())]


def _follow_paths(d: Array, w: Array, start: Array, context: Context) -> tuple[Array, Array]:
    """Path k has the function in row k, and starts from its pole start[k].

    The corrector matches the terms on each side of the root, in value and slope, by a constant and
    one pole at that end of its interval (Li's middle way). With y the offset over the signed width,
    c - s / y + S / (1 - y) = 0 then has one root in (0, 1).
    """
    paths = np.arange(len(d))
    left, right = d[paths, start], d[paths, start + 1]
    last = right == np.inf
    width = np.where(last, 2 * w.sum(axis=1), right - left)  # the last root is within half of that
    # Whether the root is in the upper half of its interval.
    upper = ((w / ((d - left[:, None]) - width[:, None] / 2)).sum(axis=1) < -1) & ~last
    origin, width = np.where(upper, right, left), np.where(upper, -width, width)
    poles = (d - origin[:, None]) / width[:, None]  # at 0 and below, and at 1 and above
    sides = np.stack([w * (poles <= 0), w * (poles > 0)], axis=1)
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
