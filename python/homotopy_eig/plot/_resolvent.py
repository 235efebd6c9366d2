"""Estimates of the least singular value of A - z, at many points at once.

With A in Hessenberg form, the LU factors of H - z and each step of inverse iteration take
n^2 operations.
"""

import numpy as np
import scipy.linalg
from scipy.linalg import lapack

from .._numerics.pairs import unit_scale
from .._numerics.rounding import scaled
from .._types import Array

_DIRECT_ORDER = 32  # up to it a stack of singular value decompositions is faster
_MOST_STEPS = 12
_SETTLED = 1 - 2.0**-8  # a step that gains less moves no curve visibly
_STIR = 2.0**-3  # of a fixed vector, so that a start is not orthogonal to the answer


def least_singular_values(a: Array, z: Array) -> Array:
    """Neighbours in the last axis of z should be near each other: each starts from the last."""
    n, (a, exponent) = len(a), unit_scale(a)
    points = scaled(z, -exponent).reshape(-1, z.shape[-1])
    if n <= _DIRECT_ORDER:
        rows = [
            np.linalg.svd(a - row[:, None, None] * np.eye(n), compute_uv=False) for row in points
        ]
        return scaled(np.array(rows)[..., -1].reshape(z.shape), exponent)
    h, band = scipy.linalg.hessenberg(a), np.zeros((n + 2, n), dtype=complex, order="F")
    i, j = np.triu_indices(n, -1)
    band[n + i - j, j] = h[i, j]
    stir = np.random.default_rng(0).standard_normal(n) / np.sqrt(n) + 0j
    sizes, x = np.zeros(z.size), stir
    for k, point in enumerate(points.ravel()):
        shifted = band.copy(order="F")
        shifted[n] -= point
        factors, pivots, _ = lapack.zgbtrf(shifted, 1, n - 1, overwrite_ab=True)
        x, size = x + _STIR * stir, np.inf
        for step in range(2 * _MOST_STEPS):
            x = lapack.zgbtrs(
                factors, 1, n - 1, x / np.linalg.norm(x), pivots, trans=2 * (step % 2)
            )[0]
            before, size = size, 1 / np.linalg.norm(x)
            if step % 2 and not size < _SETTLED * before:
                break
        sizes[k], x = (size, x * size) if size > 0 else (0, stir)  # NaN where it is singular
    return scaled(sizes.reshape(z.shape), exponent)
