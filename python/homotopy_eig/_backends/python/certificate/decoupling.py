"""Proves that M = diag(d) + E is similar to a block diagonal matrix, with one block a group:

    M (I + X) = (I + X) (diag(d) + H),   H = blocks of (E + E X),
    X_jk = (E + E X - X H)_jk / (d_k - d_j)  between groups, and 0 within.

The second line maps a box about an approximate X into itself. See docs/rounds.md, "Decoupling".
"""

from typing import NamedTuple

import numpy as np

from ...._numerics.rounding import UNIT_ROUNDOFF, product_error, up
from ...._types import Array
from ..linalg.eigenpairs import Layout
from ..linalg.long_product import Work
from ..linalg.types import abs1, largest_part, product_flops
from .long_similarity import Ball
from .moebius import Centres, safe_reciprocal, sum_as_centres
from .partition import disc_scaling, link_discs, shared_labels

_FIRST_WIDENING = 3.0
_MOST_STEPS = 8
_CONVERGED = 2.0**-36
_MOST_INFLATIONS = 6
_INFLATION = 1.5


class Decoupling(NamedTuple):
    """In the complex coordinates of the eigenvectors."""

    labels: Array  # the group of each column, in order of first appearance
    groups: list[Array]  # those of two or more columns
    centres: Centres  # d
    steps: Ball  # X
    blocks: Ball  # H; its entries between groups mean nothing
    over_gaps: Array  # at least 1 / |d_k - d_j| but for rounding, and 0 within groups
    scaling: Array  # a positive y with |X| y <= contraction y
    contraction: float  # below 1, so I + X is invertible


def decouple(coupling: Ball, values: Array, layout: Layout, work: Work) -> Decoupling:
    return _Decoupler(coupling, values, layout, work).run()


class _Decoupler:
    def __init__(self, coupling: Ball, values: Array, layout: Layout, work: Work) -> None:
        self.n, self.layout, self.work = len(values), layout, work
        self.e = layout.load_coordinates(coupling.centre)
        # Radii add across the columns of a pair, and are averaged over its rows.
        radius = layout.add_within_pairs(coupling.radius)
        self.error = (radius + radius[layout.partner]) / 2 + UNIT_ROUNDOFF * abs1(self.e)
        self.centres = sum_as_centres(values, self.e.diagonal())
        np.fill_diagonal(self.e, 0)  # it is in the centres
        self.size = abs1(self.e) + self.error  # at least |M - diag(d)|
        self.gaps = largest_part(self._differences())
        np.fill_diagonal(self.gaps, np.inf)
        self.scaling = disc_scaling(self.size, self.gaps)

    def run(self) -> Decoupling:
        """Tries ever coarser groups. One group of all values passes."""
        radii = self.size @ self.scaling / self.scaling
        widening, count = _FIRST_WIDENING, self.n + 1
        while (labels := self._link(widening * radii)).any():
            before, count = count, labels.max() + 1
            if count != before and (found := self._enclose(labels)) is not None:
                return found
            widening *= min(widening, 2.0**20)
        zero, blocks = np.zeros_like(self.size), Ball(self.e, up(self.error))
        steps, groups = Ball(zero + 0j, zero), shared_labels(labels)
        return Decoupling(labels, groups, self.centres, steps, blocks, zero, self.scaling, 0.0)

    def _link(self, radii: Array) -> Array:
        return link_discs(self.centres.high, self.gaps, radii, self.layout)

    def _differences(self) -> Array:
        """d_k - d_j at (j, k)."""
        return self.centres - self.centres[:, None]

    def _largest_row(self, x: Array) -> float:
        """At least the infinity norm in the scaling."""
        return float(up(((x @ self.scaling + 2.0**-1000) / self.scaling).max()))

    def _approximate(self, over: Array, groups: list[Array]) -> tuple[Array, Array, Array]:
        """X from steps in doubles, T = E + E X, and how far one more step would move X."""
        following, partner = self.e * over, self.layout.partner
        first = self._largest_row(abs1(following))
        for _ in range(_MOST_STEPS):
            x = following
            if self.layout.real:  # the exact symmetry of a matrix that is real when stored
                x = (x + x[np.ix_(partner, partner)].conj()) * 0.5
            t = self.e + self.e @ x
            self.work.flops += product_flops(x, self.n)
            following = (t - _times_blocks(x, t, groups)) * over
            change = abs1(following - x)
            if not self._largest_row(change) > _CONVERGED * first:
                break
        return x, t, change

    def _enclose(self, labels: Array) -> Decoupling | None:
        groups = shared_labels(labels)
        over = np.where(labels == labels[:, None], 0, safe_reciprocal(self._differences()))
        steps, t, change = self._approximate(over, groups)
        x, h, over = abs1(steps), abs1(t), abs1(over)
        # Two products, and the quotient by a difference that is itself rounded.
        gamma = 2 * product_error(self.n + 8)
        # At least |E + E X - T| at the approximate X, for the computed T.
        at_centre = self.error + gamma * self.size
        at_centre += at_centre @ x + 2.0**-1000

        def image(box: Array, t_error: Array) -> Array:
            """The equation maps the box of this radius about X into the one returned."""
            total = t_error + _times_blocks(x, t_error + gamma * h, groups)
            return np.asarray(up(change + (total + _times_blocks(box, h + t_error, groups)) * over))

        radius = image(np.zeros_like(x), at_centre)
        for _ in range(_MOST_INFLATIONS):
            box = _INFLATION * radius
            t_error = at_centre + self.size @ box
            self.work.flops += product_flops(box, self.n)
            radius = image(box, t_error)
            if (radius <= box).all():
                if not (contraction := self._largest_row(x + radius)) < 1:
                    return None
                balls = Ball(steps, radius), Ball(t, up(t_error))
                return Decoupling(
                    labels, groups, self.centres, *balls, over, self.scaling, contraction
                )
        return None


def _times_blocks(x: Array, h: Array, groups: list[Array]) -> Array:
    """X times the diagonal blocks of H."""
    result: Array = x * h.diagonal()
    for group in groups:
        result[:, group] = x[:, group] @ h[np.ix_(group, group)]
    return result
