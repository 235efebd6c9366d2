"""The whole proof in doubles about a basis, however it was found."""

import numpy as np

from ...._numerics.rounding import norm_above, rounds_to_nearest, up
from ...._types import Array
from .block import Block, enclose_block
from .enclosure import Enclosure
from .frame import Frame
from .groups import enclose_groups
from .similarity import enclose_similarity
from .simple_pairs import enclose_simple_pairs


def enclose(b: Frame, values: Array, basis: Array, block: int = 0) -> Enclosure:
    """The last `block` columns have one value, and span an invariant subspace."""
    enclosure = Enclosure(b, values, basis)
    if rounds_to_nearest() and (s := enclose_similarity(b, values, basis, block)):
        last, enclosure.similarity = Block(s, values) if block else None, s
        enclose_simple_pairs(s, enclosure, last)
        enclose_groups(s, enclosure, last)
        if last is not None:
            enclose_block(s, last, enclosure)
            enclosure.distances = last.distances
    if b.problem.is_plain_matrix and (grouped := enclosure.clearance == 0).any():
        # No eigenvalue is larger than the norm.
        widest = up(abs(values[grouped]) + norm_above(b.problem.a.values))
        enclosure.radius[grouped] = np.fmin(enclosure.radius[grouped], widest)
    return enclosure
