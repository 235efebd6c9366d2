"""Finds the paths of D + t rho z z^T that stand still, to within rounding."""

import math

import numpy as np

from ....._numerics.pairs import EPSILON
from ....._types import Array

# The change that one deflation may make in a matrix whose norm is about 1.
_NEGLIGIBLE = EPSILON


def deflate(d: Array, z: Array, rho: float, q: Array) -> Array:
    """The indices of the other paths, whose d ascend strictly. Changes d, z and the columns of Q.

    A path stands still if its z is negligible. Of two close d, a rotation gives one all their z,
    and leaves (d_j - d_i) c s off the diagonal.
    """
    order = d.argsort(kind="stable")
    order = order[rho * abs(z[order]) > _NEGLIGIBLE]
    nodes, parts = d.tolist(), z.tolist()
    moving: list[int] = []
    for j in order.tolist():
        if moving:
            i = moving[-1]
            length = math.hypot(parts[i], parts[j])
            c, s, gap = parts[j] / length, parts[i] / length, nodes[j] - nodes[i]
            if abs(gap * c * s) <= _NEGLIGIBLE:
                q[:, [i, j]] = q[:, [i, j]] @ np.array([[c, s], [-s, c]])
                nodes[i], nodes[j] = nodes[i] + gap * s * s, nodes[j] - gap * s * s
                parts[j] = length
                moving.pop()
        moving.append(j)
    d[:], z[:] = nodes, parts
    return np.array(moving, dtype=int)
