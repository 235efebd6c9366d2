"""The eigenvectors of a Hessenberg matrix at known eigenvalues."""

import numpy as np

from ...._numerics.pairs import EPSILON, mirror, stability_limit
from ...._types import Array
from .clusters import ClusterBases, close_groups
from .context import Context
from .hyman import hyman_vectors
from .newton_step import newton_step

_MOST_ATTEMPTS = 6
# Rounding spreads a semisimple eigenvalue this far if its condition number is 1e4 or so.
_CLUSTER_REACH = 1e-12
# Smaller entries would only bring subnormal numbers, which are slow, into later products.
_NEGLIGIBLE = 2.0**-340


def find_vectors(
    h: Array, blocks: list[slice], values: Array, context: Context, only: Array | None = None
) -> Array | None:
    """Vectors of unit length, or None if one has no small residual.

    values[j] belongs to the block that holds j, and a single block may be reduced. The values of a
    multiple eigenvalue may be replaced by their mean. With `only`, which are simple values, the
    other columns are 0.
    """
    n, norm = len(h), float(np.linalg.norm(h))
    if norm == 0:
        return np.eye(n, dtype=complex)
    vectors, residuals = np.zeros((n, n), dtype=complex), np.full(n, np.inf)

    def keep_better(columns: Array, x: Array, residual: Array) -> None:
        better = residual < residuals[columns]
        vectors[:, columns[better]], residuals[columns[better]] = x[:, better], residual[better]

    left = np.arange(n) if only is None else only
    groups = close_groups(values, left, _CLUSTER_REACH * norm)
    left = left[values[left].imag >= 0] if np.isrealobj(h) else left
    if h.diagonal(-1).all():
        keep_better(left, *_hyman_step(h, values[left]))
    for group in groups:
        residuals[group] = np.inf  # Hyman's vectors are the same for equal values
    block_of = np.repeat(np.arange(len(blocks)), [block.stop - block.start for block in blocks])
    for attempt in range(_MOST_ATTEMPTS):
        # Aim at LAPACK's residuals first, then at no more than is needed.
        wanted = (4 * EPSILON if attempt < 3 else stability_limit(n) / 4) * norm
        if not len(left := left[residuals[left] > wanted]):
            break
        # From a random vector one step gives a small residual unless the draw is unlucky. A second
        # from its result is better for a normal matrix and can be worse otherwise: they alternate.
        start = context.noise(n, len(left))
        if attempt % 2 == 1:
            start = np.where(residuals[left] < np.inf, vectors[:, left], start)
        start *= block_of[:, None] == block_of[left]
        least_pivot = EPSILON * np.maximum(abs(values[left]), EPSILON * norm)
        keep_better(left, *newton_step(h, values[left], least_pivot, start))
        context.steps += len(left)
    if (residuals[left] > stability_limit(n) * norm).any():
        return None
    parts = vectors.view(np.float64)
    parts[abs(parts) < _NEGLIGIBLE] = 0
    if np.isrealobj(h):
        mirror(values, vectors)
    bases = ClusterBases(h, norm, values, vectors, context)
    for group in groups:
        bases.repair(group, _CLUSTER_REACH * norm)
    return vectors


def _hyman_step(h: Array, z: Array) -> tuple[Array, Array]:
    """Hyman's x is the Newton step from b = e_0, at a fraction of its cost. It serves unless the
    left eigenvector is nearly orthogonal to e_0."""
    p, x = hyman_vectors(h[None], z[None])
    length = np.linalg.norm(x[0], axis=0)
    return x[0] / length, abs(p.mantissa[0]) / length
