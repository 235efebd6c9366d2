"""More vectors of a multiple eigenvalue, by inverse iteration on a block."""

import numpy as np

from .._types import Array
from .factors import Solve
from .policy import BLOCK_STEPS
from .projection import Projector
from .shifts import invert

_BESIDE = 2.0**6  # resolutions between the eigenvalue and the shift


def find_copies(
    projector: Projector, known: Array, value: float, start: Array
) -> tuple[Array, Solve]:
    """At most as many as `start` has columns, and orthogonal to the orthonormal ones `known`."""
    pencil = projector.pencil
    distance = _BESIDE * pencil.resolution(value)
    inverse = invert(pencil, value - distance, -1, known)
    for _ in range(BLOCK_STEPS):
        x = projector.orthonormal(projector.without(known, inverse.whole(inverse.mass @ start)))
        start = x[pencil.has_mass]
    found = projector.pairs(x)
    return np.asarray(found.x[:, abs(found.w - value) < distance]), inverse.solve
