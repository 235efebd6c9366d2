"""One basis with what is proved about it, and Gershgorin's discs of its blocks."""

import numpy as np

from ...._numerics.rounding import UNIT_ROUNDOFF, up
from ...._types import Array
from ..linalg.long_product import Work
from ..linalg.types import abs1
from .decoupling import decouple
from .long_similarity import LongSimilarity
from .moebius import sum_as_centres

_POWER_STEPS = 6


class ProvedBasis:
    """The eigenvalues of a group's block diag(d) + H lie in the discs of its columns, which are
    taken in a scaling near the block's Perron vector."""

    def __init__(self, similarity: LongSimilarity, work: Work) -> None:
        self.basis, coupling, self.defect, self.contraction, self.blur, self.images = similarity
        self.layout = self.basis.layout
        self.decoupling = d = decouple(coupling, self.basis.values, self.layout, work)
        self.vectors = self.basis.vectors.rounded()  # V
        self.steps = self.layout.store_coordinates(d.steps.centre)  # X, in the stored coordinates
        self.is_single: Array = np.bincount(d.labels)[d.labels] == 1

        low = d.centres.low + d.blocks.centre.diagonal()
        self.centres = sum_as_centres(d.centres.high, low)
        own = d.blocks.radius.diagonal() + UNIT_ROUNDOFF * abs1(low)
        self.radii, self.scaling = up(own), np.ones(len(own))
        self.widest = self.radii.copy()  # the largest radius in each column's group
        for group in d.groups:
            block = np.ix_(group, group)
            size = abs1(d.blocks.centre[block]) + d.blocks.radius[block]
            np.fill_diagonal(size, own[group])
            self.radii[group], self.scaling[group] = _scaled_radii(size, d.scaling[group])
            self.widest[group] = self.radii[group].max()

    def reach(self, group: Array, z: Array) -> Array:
        """At least the distance from each z to every eigenvalue of the group."""
        centres = self.centres[group]
        rounding = 2 * UNIT_ROUNDOFF * abs1(centres.low)
        return np.asarray(
            up((abs(centres - z[:, None]) + rounding + self.radii[group]).max(axis=1))
        )


def _scaled_radii(size: Array, y: Array) -> tuple[Array, Array]:
    best = np.full(len(y), np.inf), np.ones(len(y))
    for _ in range(_POWER_STEPS):
        y = np.maximum(y / y.max(), 2.0**-300)
        radii = up((size @ y + 2.0**-1000) / y)
        if radii.max() < best[0].max():
            best = radii, y
        y = y * np.sqrt(radii / radii.max())  # damped, or a cycle would swing for ever
    return best
