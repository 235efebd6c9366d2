"""Follows the roots of 1 + t sum_j w_j / (z - d_j) from t = 0, where they are the d_j, to t = 1.

Path i is kept as its offset x = z_i - d_i, a root of

    g(x) = x (1 + t S) + t w_i,   S = sum_{j != i} w_j / (z_i - d_j).

The corrector is Newton's method on the determinant with the other paths divided out (Ehrlich and
Aberth), so that two paths do not end on one root:

    x -= g / (g' + g sum_{j != i} (1 / (z_i - d_j) - 1 / (z_i - z_j))).

Each row of the arrays is a problem of its own, with its own t.
"""

from typing import NamedTuple

import numpy as np

from ...._numerics.pairs import EPSILON
from ...._types import Array
from .context import Context

_MOST_FAILURES = 3
_TOLERANCE_ON_THE_WAY = 1e-6
_MOST_ROUNDS = 200
_MOST_STEPS_PER_PATH = 60
# Turns the first step off the line of symmetry that would keep real paths real for ever.
_TWIST = 0.96 + 0.28j
# The terms of the sums are formed in packs of this many, which stay in the level-2 cache.
_PACK = 2**13


class PathEnds(NamedTuple):
    offset: Array
    error: Array  # an estimate of the distance to the root, for exact weights
    gap: Array  # the distance to the nearest other path


def follow_paths(
    nodes: Array, weights: Array, norm: Array, tolerance: float, context: Context
) -> PathEnds:
    """Tries the whole step first, and halves it when the corrector fails.

    No root is larger than `norm`. `tolerance` is the relative error wanted at the end.
    """
    reached = np.zeros(nodes.shape, dtype=complex)
    ends, converged = _correct(
        nodes, weights, reached, norm, np.full(len(norm), tolerance), context
    )
    rows = np.flatnonzero(~converged)
    position, failures = np.zeros(len(rows)), np.ones(len(rows))
    while len(rows):
        last_try = failures == _MOST_FAILURES
        s = np.where(last_try, 1, np.minimum(position + 0.5**failures, 1))
        t = s + 1j * s * (1 - s)  # an arc, because the paths of a real matrix collide on the axis
        wanted = np.where(s == 1, tolerance, _TOLERANCE_ON_THE_WAY)
        found, converged = _correct(
            nodes[rows], t[:, None] * weights[rows], reached[rows], norm[rows], wanted, context
        )
        for whole, part in zip(ends, found, strict=True):
            whole[rows] = part
        reached[rows[converged]] = found.offset[converged]
        position, failures = np.where(converged, s, position), failures + ~converged
        going = (position < 1) & ~last_try
        rows, position, failures = rows[going], position[going], failures[going]
    return ends


def _correct(
    nodes: Array, weights: Array, start: Array, norm: Array, tolerance: Array, context: Context
) -> tuple[PathEnds, Array]:
    """The weights include t. Also returns which rows converged."""
    ends = PathEnds(start.copy(), np.empty(nodes.shape), np.empty(nodes.shape))
    paths = rows, columns = np.divmod(np.arange(nodes.size), nodes.shape[1])
    steps = 0
    for turn in range(_MOST_ROUNDS):
        d, w, x, bound = nodes[paths], weights[paths], ends.offset[paths], norm[rows]
        total, slope, repulsion, terms, closeness = _sums(
            nodes, weights, ends.offset, rows, columns
        )
        g = x * (1 + total) + w
        over = 1 / (1 + total - x * slope + g * repulsion)
        step = g * over
        after = x - step
        # What rounding leaves uncertain in g, and the error after a step of second order.
        noise = 4 * EPSILON * (abs(x) * (1 + terms) + abs(w))
        gap, moved, size = np.minimum(1 / closeness, bound), abs(step), abs(d + after)
        remaining = moved * np.minimum(moved / gap, 1)
        wanted = tolerance[rows] * size + EPSILON * abs(after)
        moving = ~(((abs(g) <= noise) | (remaining <= wanted)) & (moved <= bound))
        error = remaining + noise * abs(over)
        if turn == 0:
            after = np.where(moving, x - _TWIST * step, after)
        if (lost := moving & ~(size <= 2 * bound)).any():
            # It hit a pole or left the spectrum's disc: take a random point not far from the last.
            reach = np.minimum(abs(w) + abs(x), bound)[lost] / 4
            after[lost] = x[lost] / 2 + reach * context.complex_noise(len(reach))
            error[lost], gap[lost] = np.inf, 0
        ends.offset[paths], ends.error[paths], ends.gap[paths] = after, error, gap
        steps += len(rows)
        paths = rows, columns = rows[moving], columns[moving]
        if not len(rows) or steps >= _MOST_STEPS_PER_PATH * nodes.size:
            break
    context.steps += steps
    return ends, np.bincount(rows, minlength=len(nodes)) == 0


def _sums(
    nodes: Array, weights: Array, offsets: Array, rows: Array, columns: Array
) -> tuple[Array, ...]:
    """For the given paths: S, -S', the repulsion, the norm of the terms of S, and 1 / gap."""
    size = max(_PACK // nodes.shape[1], 1)
    if len(rows) > size:
        packs = [
            _sums(nodes, weights, offsets, rows[k : k + size], columns[k : k + size])
            for k in range(0, len(rows), size)
        ]
        return tuple(map(np.concatenate, zip(*packs, strict=True)))
    others = rows if len(nodes) > 1 else 0
    to_node = nodes[rows, columns, None] - nodes[others]
    to_node += offsets[rows, columns, None]
    to_node[np.arange(len(rows)), columns] = np.inf
    over_node, over_path = np.reciprocal(to_node), np.reciprocal(to_node - offsets[others])
    terms = over_node * weights[others]
    parts = terms.view(np.float64)
    return (
        terms.sum(axis=1),
        (terms[:, None] @ over_node[:, :, None]).ravel(),
        (over_node - over_path).sum(axis=1),
        np.sqrt(parts[:, None] @ parts[:, :, None]).ravel(),
        abs(over_path).max(axis=1),
    )
