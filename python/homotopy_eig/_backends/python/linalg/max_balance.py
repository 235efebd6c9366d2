"""The diagonal similarity after which the largest entries that cross any cut, one each way, are
equally large (Schneider and Schneider). It does not depend on the scaling that it starts from.

All sizes are levels: logarithms to the base 2, with -inf for 0.
"""

import numpy as np

from ...._types import Array
from .block_triangular import BlockTriangularForm
from .types import largest_part


def levels_of(a: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log2(largest_part(a)))


def max_balance(w: Array, form: BlockTriangularForm, headroom: float) -> Array:
    """log2 D for D^-1 A D, from the levels w of A. Each irreducible block is balanced. Blocks move
    apart only until no entry between them is more than `headroom` above all those within."""
    d, top = np.zeros(len(w)), -np.inf
    blocks = [form.order[block] for block in form.blocks]
    for block in blocks:
        own = w[np.ix_(block, block)]
        found = _MaxBalancer(own).run() if len(block) > 1 else np.zeros(1)
        d[block], top = found - found.mean(), max(top, (own + found - found[:, None]).max())
    for block, place in zip(blocks[1:], form.blocks[1:], strict=True) if top > -np.inf else ():
        above = form.order[: place.start]
        highest = (w[np.ix_(above, block)] + d[block] - d[above, None]).max()
        d[block] -= max(highest - top - headroom, 0)
    return d


class _MaxBalancer:
    """Parametric longest paths (Young, Tarjan and Orlin), for an irreducible matrix.

    As the level t falls, a forest of entries at that level keeps all others below it:
    w[u, v] + p[u] - p[v] <= t, with p = length - t depth. An entry that reaches t replaces the one
    above v, or closes a cycle, whose nodes become one.
    """

    def __init__(self, w: Array) -> None:
        n = len(w)
        self.w = np.where(np.eye(n, dtype=bool), -np.inf, w)
        self.length, self.depth = np.zeros(n), np.zeros(n)
        self.due = self.w.max(axis=0)  # no entry of the column reaches t above this
        self.below = np.eye(n, dtype=bool)  # [u, v]: v is in the tree under u
        self.live = np.arange(n)
        self.owner, self.offset = np.arange(n), np.zeros(n)  # p = p[owner] + offset

    def run(self) -> Array:
        while len(live := self.live) > 1:
            v = live[self.due[live].argmax()]
            times = self._times(live, np.array([v]))[:, 0]
            u, t = live[times.argmax()], times.max()
            if t < self.due[v]:
                self.due[v] = t
            elif self.below[v, u]:
                cycle = live[self.below[v, live] & self.below[live, u]]
                for x in cycle[np.argsort(self.depth[cycle])][1:]:
                    self._shift(x, -1, t)
                    self._merge(x, v)
            else:
                inside, outside = self._shift(v, self.depth[u] + 1 - self.depth[v], t)
                self.below[outside[:, None], inside] = self.below[outside, u][:, None]
        return -self.offset

    def _times(self, rows: Array, columns: Array) -> Array:
        """When each of these entries reaches the level."""
        rate = self.depth[rows, None] + 1 - self.depth[columns]
        level = self.length[rows, None] + self.w[rows[:, None], columns] - self.length[columns]
        return np.where(rate > 0, level / np.maximum(rate, 1), -np.inf)

    def _shift(self, v: int, change: float, t: float) -> tuple[Array, Array]:
        """Changes the depth of the tree under v, and not its p. Returns it and the other nodes."""
        under = self.below[v, self.live]
        inside, outside = self.live[under], self.live[~under]
        self.depth[inside] += change
        self.length[inside] += change * t
        rows, columns = (inside, outside) if change > 0 else (outside, inside)
        self.due[columns] = np.maximum(self.due[columns], self._times(rows, columns).max(axis=0))
        return inside, outside

    def _merge(self, x: int, v: int) -> None:
        offset, w = self.length[x] - self.length[v], self.w
        w[v], w[:, v] = np.maximum(w[v], w[x] + offset), np.maximum(w[:, v], w[:, x] - offset)
        w[v, v], self.due[v] = -np.inf, max(self.due[v], self.due[x])
        self.offset[self.owner == x] += offset
        self.owner[self.owner == x] = v
        self.live = self.live[self.live != x]
