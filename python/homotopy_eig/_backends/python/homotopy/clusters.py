"""Independent eigenvectors for a multiple eigenvalue.

Newton steps at values that agree to rounding give some vectors of the eigenspace, not a basis of
it. Steps on all of them together, at one shift beside the cluster, give an orthonormal one.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from ...._numerics.discs import label_components
from ...._numerics.pairs import EPSILON, stability_limit
from ...._numerics.product import multiply
from ...._types import Array
from .context import Context

# Each vector should be at least this far from the span of those before it.
_INDEPENDENT = 0.25
_TIGHTENING = 16
_MOST_STEPS = 4


def close_groups(values: Array, members: Array, reach: float) -> list[Array]:
    """The groups of two or more among `members` that steps of at most `reach` chain together."""
    close = abs(values[members, None] - values[members]) <= reach
    if np.count_nonzero(close) <= len(members):
        return []
    labels = label_components(close)
    return [members[labels == label] for label in np.flatnonzero(np.bincount(labels) > 1)]


@dataclass
class ClusterBases:
    """Changes the values and vectors in place."""

    h: Array
    norm: float
    values: Array
    vectors: Array
    context: Context

    def repair(self, group: Array, reach: float) -> None:
        """Gives the group, or else each of its tighter parts, an orthonormal basis if it needs one
        and that basis has small residuals. A defective cluster keeps the vectors that it has."""
        side, x = self.values[group].imag, self.vectors[:, group]
        if np.isrealobj(self.h) and (side < 0).all():
            return  # it follows from its mirror image
        # A group of a real matrix is its own mirror image, with a real basis, or lies off the axis.
        # The parts x and y of a pair are measured together: if y is small, x + iy is near x - iy.
        length = np.linalg.norm(x, axis=0)
        if np.isrealobj(self.h) and (side <= 0).any():
            x = np.where(side < 0, x.imag, x.real)
        basis, triangle = np.linalg.qr(x)
        if (abs(triangle.diagonal()) > _INDEPENDENT * length).all() or self._replace(group, basis):
            return
        while reach > EPSILON * self.norm:
            reach /= _TIGHTENING
            parts = close_groups(self.values, group, reach)
            if len(parts) != 1 or len(parts[0]) < len(group):
                for part in parts:
                    self.repair(part, reach)
                return

    @cached_property
    def _band(self) -> Array:
        """-H in LAPACK's storage for a band, which makes a solve cost O(n^2)."""
        n = len(self.h)
        band = np.zeros((n + 2, n), dtype=complex, order="F")
        for j in range(n):
            band[n - j : n + min(2, n - j), j] = -self.h[: j + 2, j]
        return band

    def _solve(self, z: complex, c: Array) -> Array:
        """(z - H)^-1 C, which is infinite at an eigenvalue."""
        band = self._band.copy(order="F")
        band[len(c)] += z
        *_, x, singular = lapack.zgbsv(1, len(c) - 1, band, c, overwrite_ab=1)
        return np.full(c.shape, np.inf + 0j) if singular else np.asarray(x)

    def _replace(self, group: Array, basis: Array) -> bool:
        real = np.isrealobj(basis)
        centre = self.values[group].mean().real if real else self.values[group].mean()
        distance = abs(self.values - centre)
        spread = max(distance[group].max(), EPSILON * self.norm)
        distance[group] = self.norm
        # Far from the cluster, to treat all its vectors alike, yet much nearer than other values.
        shift = centre + max(np.sqrt(spread * distance.min()), 2 * spread)
        limit, best = stability_limit(len(basis)) * self.norm / 2, np.inf
        for _ in range(_MOST_STEPS):
            x = self._solve(shift, basis)
            self.context.steps += len(group)
            if not np.isfinite(x).all():
                break
            basis = np.linalg.qr(x.real if real else x)[0]
            residual = np.linalg.norm(multiply(self.h, basis) - centre * basis, axis=0).max()
            if residual < min(best, limit):
                # Values that stay must be near enough for any vector of the eigenspace.
                self._store(group, basis, centre if spread > limit / 8 else self.values[group])
            stalled, best = not residual < best / 4, min(best, residual)
            if stalled or residual <= 4 * EPSILON * self.norm:
                break
        return bool(best < limit)

    def _store(self, group: Array, basis: Array, values: Array) -> None:
        self.values[group] = values.real if np.isrealobj(basis) else values
        self.vectors[:, group] = basis
        if np.isrealobj(self.h) and not np.isrealobj(basis):
            self.values[group + 1], self.vectors[:, group + 1] = values.conj(), basis.conj()
