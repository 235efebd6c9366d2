"""Encloses the eigenvalues that are not isolated. See docs/certificate.md, "Groups".

For a group C of nodes take r with sum_C p_k / gap_k(r) <= 1/2, and let d_k be node k's distance
from the group. If sigma = sum_{k not in C} p_k / gap_k(d_k - r) < 1/2, the eigenvalues that start
from the group stay within r of it.
"""

import numpy as np

from ...._numerics.rounding import down, up
from ...._types import Array
from .blocks import Nodes
from .enclosure import Enclosure
from .similarity import Similarity

# Radii to try for a group with a block: every size, and then the last step again in parts of 9 %.
_COARSE_RADII, _FINE_RADII = 2.0 ** np.arange(1, 270, 6), 2.0 ** np.linspace(-6, 0, 49)


def enclose_groups(s: Similarity, nodes: Nodes, enclosure: Enclosure) -> None:
    y, h, length = (nodes.combine(x) for x in (s.y, s.h, s.length))
    p = up(y * h)
    is_open = np.ones(len(nodes), dtype=bool)
    is_open[: len(nodes.singles)] = enclosure.clearance[nodes.singles] == 0
    radius, vector_error = np.full((2, len(nodes)), np.inf)
    # Light seeds first, so that a tight group is found before a wide one swallows it.
    for seed in np.flatnonzero(is_open)[np.argsort(p[is_open], kind="stable")]:
        if not is_open[seed]:
            continue
        members, reach = _grow(nodes, p, seed)
        centres = nodes.centres[members]
        spread = abs(centres[:, None] - centres).max(axis=1)
        fresh = is_open[members]
        radius[members[fresh]] = up(spread + reach)[fresh]
        if fresh.all():
            separation = _separations(nodes, members)
            sigma, weight = (p / separation).sum(), p[members].sum()
            # The subspace's Riccati map then keeps |X_jc| <= 2 y_j h_c / separation_j.
            if up((1 + 2 * sigma) * (1 + 2 * weight / separation.min())) <= 2:
                vector_error[members] = up(2 * h[members] * (length * y / separation).sum())
        is_open[members] = False
    grouped = enclosure.clearance == 0
    enclosure.radius[grouped] = radius[nodes.of_column[grouped]]
    enclosure.vector_error[grouped] = vector_error[nodes.of_column[grouped]]


def _grow(nodes: Nodes, p: Array, seed: int) -> tuple[Array, float]:
    """A group that passes the test, as that of all nodes does, and how far its values stray."""
    inside, distance = np.zeros(len(nodes), dtype=bool), np.full(len(nodes), np.inf)
    joining = np.array([seed])
    while True:
        inside[joining] = True
        distance = np.minimum(
            distance, abs(nodes.centres - nodes.centres[joining, None]).min(axis=0)
        )
        members = np.flatnonzero(inside)
        r = _inner_radius(nodes, p, members)
        terms = np.where(inside, 0, p / nodes.gaps(down(distance) - r))
        joining = np.flatnonzero(~inside & ~(terms < 0.5))
        if len(joining):
            continue
        if (sigma := up(terms.sum())) < 0.5:
            has_block = members[-1] >= len(nodes.singles)
            return members, r if has_block else up(r / 2 / (1 - sigma))
        joining = np.array([terms.argmax()])


def _inner_radius(nodes: Nodes, p: Array, members: Array) -> float:
    weight = up(p[members].sum())
    blocks = [
        (k, block) for k in members[members >= len(nodes.singles)] if (block := nodes.block(k))
    ]
    if not blocks:
        return float(2 * weight)
    radius = weight
    for steps in (_COARSE_RADII, _FINE_RADII):
        radii = radius * steps
        total = p[members[: -len(blocks)]].sum() / radii
        total += sum(p[k] / block.gap(radii) for k, block in blocks)
        radius = radii[up(total) < 0.5].min(initial=np.inf)
    return float(radius)


def _separations(nodes: Nodes, members: Array) -> Array:
    """For each node j, at most 1 / |X| where T_j X - X T_c = F, |F| = 1 and c is in the group."""
    distances = down(abs(nodes.centres - nodes.centres[members, None]))
    separations = nodes.gaps(distances)
    for row, member in enumerate(members):
        if (block := nodes.block(member)) is None:
            continue
        # X is the integral of (z - T_j)^-1 F (z - T_c)^-1 / (2 pi i) over a circle about c.
        radii = np.array([[0.1], [0.3], [0.5], [0.7], [0.9]]) * distances[row]
        by_circle = block.gap(radii) * nodes.gaps(down(distances[row] - radii)) / radii
        separations[row] = down(np.fmax.reduce(by_circle, initial=0))
        separations[row, : len(nodes.singles)] = block.gap(distances[row, : len(nodes.singles)])
    least: Array = separations.min(axis=0)
    least[members] = np.inf
    return least
