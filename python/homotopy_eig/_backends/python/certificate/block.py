"""What the proof knows of a block T = c + N in the last columns of the similarity.

See docs/certificate.md, "A block for the doubtful values".
"""

import numpy as np

from ...._numerics.rounding import down, norm_above, up
from ...._types import Array
from ..policy import ROOMY
from .enclosure import Enclosure
from .resolvent import Resolvent, least_singular_value
from .similarity import Similarity

_RADII = 2 ** np.arange(0, 260, 0.25)  # of the circles that are tried, over the least possible


class Block:
    """It counts as one more column, with the norms of its own columns' bounds."""

    def __init__(self, s: Similarity, values: Array) -> None:
        self.first = first = len(values) - len(s.block)
        self.y, self.h, self.length, self.dual_length = (
            norm_above(x[first:]) for x in (s.y, s.h, s.length, s.dual_length)
        )
        self.p = up(self.y * self.h)
        self.offsets = down(abs(values[:first] - values[-1]))
        self.resolvent = Resolvent(s.block, self.offsets.min(initial=np.inf), 4 * self.p)
        self.distances = self.resolvent.distance(self.offsets)  # sigma_min(w_i - T), at most
        # The powers see one circle. Where that says little, an inverse of w_i - T may: for the
        # largest values first, and for half the operations of this proof.
        near = np.flatnonzero(~(self.distances > ROOMY * np.maximum(self.p, (s.y * s.h)[:first])))
        share = int(2 * (len(values) / len(s.block)) ** 3)
        for i in near[np.argsort(-abs(values[near]), kind="stable")][:share]:
            found = least_singular_value(s.block, values[i] - values[-1])
            self.distances[i] = max(self.distances[i], found)


def enclose_block(s: Similarity, block: Block, enclosure: Enclosure) -> None:
    """One disc for all its values, if that leaves the others outside, and their subspace."""
    radii, first = 2 * block.p * _RADII, block.first
    if not (fits := up(block.p / block.resolvent.distance(radii)) < 0.5).any():
        return
    radius, p = radii[fits.argmax()], up(s.y * s.h)[:first]
    if not up((p / np.maximum(block.offsets - radius, 0)).sum()) < 0.5:
        return
    enclosure.radius[first:] = radius
    sigma, gap = up((p / block.distances).sum()), block.distances.min(initial=np.inf)
    # The subspace's Riccati map then keeps |X_j| <= 2 y_j h / d_j.
    if up((1 + 2 * sigma) * (1 + 2 * block.p / gap)) <= 2:
        reach = ((s.length * s.y)[:first] / block.distances).sum()
        enclosure.vector_error[first:] = up(2 * block.h * reach)
