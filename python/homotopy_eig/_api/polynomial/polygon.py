"""Factors a polynomial whose roots are so unlike in size that no one scaling serves them all.

The slopes of the Newton polygon, the upper hull of log2 |p_k|, are the sizes of the roots. Where
two differ by many bits, the terms on one side of that corner are below rounding at the roots of the
other side.
"""

import itertools
import math

import numpy as np

from ..._types import Array

_GAP = 128  # bits, far beyond rounding also for a sum of many terms


def split_by_size(p: Array) -> list[Array]:
    """Runs of the coefficients, whose roots together are those of p. Neither end of p is 0."""
    numbers = p.tolist()  # quicker than NumPy for a few
    if not {int, float, complex}.issuperset(map(type, numbers)):
        return [p]
    sizes = [max(abs(x.real), abs(x.imag)) for x in numbers if x]
    if not min(sizes) * 2 ** (_GAP // 2) < max(sizes) < math.inf:
        return [p]
    places, levels, corners = np.flatnonzero(p), np.array([math.log2(x) for x in sizes]), [0]
    for k in range(1, len(places) - 1):
        rise, run = levels - levels[k], places - places[k]
        if (rise[:k] / run[:k]).min() - (rise[k + 1 :] / run[k + 1 :]).max() > _GAP:
            corners.append(places[k])
    return [p[start : end + 1] for start, end in itertools.pairwise([*corners, len(p) - 1])]
