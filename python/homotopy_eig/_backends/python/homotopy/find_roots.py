"""The roots of det(z - H) for a stack of unreduced Hessenberg matrices, from start values.

Each sweep takes the weights at the current values, follows the paths, and takes their ends as the
new values. A value that has settled keeps its place and drops out.
"""

from collections.abc import Callable

import numpy as np

from ...._numerics.pairs import EPSILON
from ...._types import Array
from .context import Context
from .follow_paths import PathEnds, follow_paths
from .hyman import hyman
from .weights import Recurrence, log_determinant, weights_at

_MOST_SWEEPS = 40
# Small roots get this many sweeps to reach full relative accuracy, which graded matrices allow.
_RELATIVE_SWEEPS = 3
_START_TOLERANCE = 1e-9
# Weights this much larger than the matrix come from values far closer together than their roots.
_HOPELESS = 2.0**100


class RootFinder:
    def __init__(self, h: Array, start: Array, context: Context) -> None:
        self.h, self.roots, self.context = h, start, context
        self.norm = np.linalg.norm(h, axis=(1, 2))

    def approximate(self) -> None:
        """Roots good enough to be the start values of a larger matrix."""

        def settled(ends: PathEnds, ulps: Array) -> Array:
            return np.less_equal(ends.error, np.maximum(1e-5 * ends.gap, ulps))

        self._iterate(hyman, _START_TOLERANCE, 1, settled)

    def converge(self, recurrence: Recurrence) -> bool:
        """Roots as accurate as these determinants allow. Returns whether all settled."""

        def settled(ends: PathEnds, ulps: Array) -> Array:
            # Weights have errors that `error` does not see, so the path must also have been short.
            short = abs(ends.offset) ** 2 <= ulps * np.maximum(ends.gap, ulps)
            return np.logical_and(ends.error <= ulps, short)

        return self._iterate(recurrence, EPSILON, 2 if recurrence is hyman else 4, settled)

    def _iterate(
        self,
        recurrence: Recurrence,
        tolerance: float,
        patience: int,
        settled: Callable[[PathEnds, Array], Array],
    ) -> bool:
        """Gives a matrix up after `patience` sweeps in a row that gain nothing."""
        h, norm, context = self.h, self.norm, self.context
        rows, moving = np.arange(len(h)), np.full(len(h), h.shape[1])
        least_weight, idle = np.full(len(h), np.inf), np.zeros(len(h))
        all_settled = True
        for sweep in range(1, _MOST_SWEEPS + 1):
            nodes, count = self.roots[rows], int(moving.max())  # those still moving come first
            weights = weights_at(h, norm, nodes, count, recurrence, context)
            if sweep == 1 and (hopeless := abs(weights).max(axis=1) >= _HOPELESS * norm).any():
                for k in np.flatnonzero(hopeless):
                    _spread_on_circle(h[k], norm[k], nodes[k], weights[k])
                weights = weights_at(h, norm, nodes, count, recurrence, context)
            ends = follow_paths(nodes[:, :count], weights, norm, tolerance, context)
            z = nodes[:, :count] + ends.offset
            floor = norm[:, None] * (EPSILON if sweep < _RELATIVE_SWEEPS else 1)
            done = settled(ends, 4 * EPSILON * np.maximum(abs(z), floor))
            nodes[:, :count] = z[np.arange(len(z))[:, None], done.argsort(axis=1, kind="stable")]
            self.roots[rows] = nodes
            if done.all():
                return all_settled
            before, moving, weight = moving, count - done.sum(axis=1), abs(weights).max(axis=1)
            idle = np.where((weight < least_weight / 2) | (4 * moving < 3 * before), 0, idle + 1)
            least_weight = np.minimum(least_weight, weight)
            going = (moving > 0) & ((idle < patience) | (sweep < _RELATIVE_SWEEPS))
            if not going.all():
                all_settled = all_settled and not moving[~going].any()
                if not going.any():
                    break
                state = h, norm, rows, moving, least_weight, idle
                h, norm, rows, moving, least_weight, idle = (x[going] for x in state)
        return False


def _spread_on_circle(h: Array, norm: float, nodes: Array, weights: Array) -> None:
    """For start values like those of the nilpotent halves of a cyclic shift.

    They go on a circle about their mean c, whose radius is the geometric mean of the distances from
    c to the roots that the other values leave over.
    """
    kept = abs(weights) <= norm
    count, centre = len(nodes) - kept.sum(), nodes[~kept].mean()
    probe = centre + (0.6 + 0.8j) * (1e-3 * norm / count)  # c may be a root
    log_product = log_determinant(h, probe) - np.log2(abs(probe - nodes[kept])).sum()
    radius = np.fmin(np.fmax(np.exp2(log_product / count), 1e-6 * norm), norm)
    nodes[~kept] = centre + radius * np.exp(2j * np.pi * (np.arange(count) + 0.25) / count)
