"""Circles that no eigenvalue crosses, about the values that have no disc of their own. They need no
eigenvectors, and so serve defective clusters. See docs/questions-proof.md, "Free discs"."""

import math

import numpy as np

from ...._numerics.rounding import scaled, scaled_above, up
from ...._regions import Disc
from ...._types import Array
from ..linalg.types import product_flops
from ..policy import LEAST_BUDGET
from .box import Box, covered
from .edge import Edge
from .exclusion import contracts, resolvent_at
from .pairing import Pairing

# The circles to try, as shares of a value's radius so far. A smaller gain is not worth its work.
_SHARES = 2.0 ** np.arange(-10, -0.9, 1 / 3)
_SHORTEST_ARC = 2 * math.pi / 2**8  # a circle that needs less is too near an eigenvalue
_MOST_DISCS = 2000  # for a small problem, whose time goes to the calls
_MOST_FAILURES = 2  # values for which no circle is found


class Circles:
    def __init__(self, box: Box) -> None:
        self.box = box
        self.discs = min(LEAST_BUDGET / product_flops(np.array(1j), len(box.diagonal)), _MOST_DISCS)

    def is_free(self, edge: Edge) -> bool:
        """Goes round the circle in arcs, which lengthen where they can."""
        place, arc = 0.0, math.pi / 4
        while place < 2 * math.pi:
            self.discs -= 1
            if self.discs < 0 or (resolvent := resolvent_at(self.box, edge.at(place))) is None:
                return False
            while not contracts(resolvent.within(edge.reach(place, arc))):
                if (arc := arc / 2) < _SHORTEST_ARC or not contracts(resolvent.fixed):
                    return False
            place, arc = place + arc, min(2 * arc, math.pi / 4)
        return True


def encircle(box: Box, values: Array, wanted: Array, pairing: Pairing) -> None:
    """A path that starts inside such a circle stays there."""
    w, start = scaled(values, -box.exponent), covered(scaled(pairing.start, -box.exponent))
    circles, failures, waiting = Circles(box), 0, wanted & np.isfinite(w)
    while waiting.any() and failures < _MOST_FAILURES and circles.discs > 0:
        i = np.where(waiting, pairing.radius, -1).argmax()
        # No disc need hold more than all finite values, and the norm of the matrix.
        widest = np.fmin(
            scaled(pairing.radius, -box.exponent)[i], len(w) + abs(w[np.isfinite(w)]).max()
        )
        for radius in (widest * _SHARES).tolist():
            centre = complex(w[abs(w - w[i]) <= 2 * radius].mean())
            inside = up(abs(w - centre) + start) < radius
            if inside[i] and circles.is_free(Edge(Disc(centre, radius), 0)):
                reach = scaled_above(covered(abs(w - centre) + radius), box.exponent)
                pairing.bound(np.where(inside, reach, np.inf))
                waiting &= ~inside
                break
        else:
            failures, waiting[i] = failures + 1, False
