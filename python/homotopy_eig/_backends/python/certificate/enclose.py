"""The whole proof in doubles about approximate eigenpairs, however they were found."""

import numpy as np

from ...._numerics.rounding import norm_above, rounds_to_nearest, up
from ...._types import Array
from ..linalg.balance import Balanced
from .block import Block, enclose_block
from .enclosure import Enclosure
from .groups import enclose_groups
from .hermitian import tighten_hermitian
from .similarity import enclose_similarity
from .simple_pairs import enclose_simple_pairs


def enclose(b: Balanced, values: Array, basis: Array, hermitian: bool, block: int = 0) -> Enclosure:
    """`hermitian` promises that B is Hermitian and not balanced, and that the values are real.

    The last `block` columns have one value, and span an invariant subspace."""
    enclosure = Enclosure(b, values, basis, hermitian)
    similarity = rounds_to_nearest() and enclose_similarity(b, values, basis, hermitian, block)
    if similarity and block:
        last = Block(similarity, values)
        enclose_simple_pairs(similarity, enclosure, last)
        enclose_block(similarity, last, enclosure)
    elif similarity:
        enclose_simple_pairs(similarity, enclosure)
        enclose_groups(similarity, enclosure)
        if hermitian and (np.diff(values.real) >= 0).all():
            tighten_hermitian(similarity, basis, enclosure)
    if (grouped := enclosure.clearance == 0).any():
        # No eigenvalue is larger than the norm.
        widest = up(abs(values[grouped]) + norm_above(b.matrix))
        enclosure.radius[grouped] = np.fmin(enclosure.radius[grouped], widest)
    return enclosure
