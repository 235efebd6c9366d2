"""The whole proof in doubles about approximate eigenpairs, however they were found."""

import numpy as np

from ...._numerics.rounding import norm_above, rounds_to_nearest, up
from ...._types import Array
from ..linalg.balance import Balanced
from .enclosure import Enclosure
from .groups import enclose_groups
from .hermitian import tighten_hermitian
from .similarity import enclose_similarity
from .simple_pairs import enclose_simple_pairs


def enclose(b: Balanced, values: Array, basis: Array, hermitian: bool) -> Enclosure:
    """`hermitian` promises that B is Hermitian and not balanced, and that the values are real."""
    enclosure = Enclosure(b, values, basis, hermitian)
    if rounds_to_nearest() and (similarity := enclose_similarity(b, values, basis, hermitian)):
        enclose_simple_pairs(similarity, enclosure)
        enclose_groups(similarity, enclosure)
        if hermitian and (np.diff(values.real) >= 0).all():
            tighten_hermitian(similarity, basis, enclosure)
    if (grouped := enclosure.clearance == 0).any():
        # No eigenvalue is larger than the norm.
        widest = up(abs(values[grouped]) + norm_above(b.matrix))
        enclosure.radius[grouped] = np.fmin(enclosure.radius[grouped], widest)
    return enclosure
