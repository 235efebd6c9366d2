"""Proves that no eigenvalue enters or leaves the discs about a group of values during a step.

On their boundary Y (A - z B) V = (I + K) (D - z) with K = Y R (D - z)^-1 - (I - Y B V).
A positive row x with x |K| < x shows that I + K is invertible. See docs/track.md, "The proof".
"""

import numpy as np

from .._numerics.rounding import down, up
from .._types import Array
from .labels import crowds, together
from .majorants import Majorants

# The radius of a group's discs, as a part of its distance from the rest. Each is tried in turn.
_RADII = 0.4, 0.1, 0.8
# The power method finds x. Its shift keeps x positive, and stops it from swinging.
_ITERATIONS, _SHIFT = 8, 0.2
# Far above the errors of a few operations on numbers of modulus 1.
_COSINE_ERROR = 2.0**-40
# Distances below this count as 0, so that quotients by the others neither overflow nor lose digits.
_LEAST_DISTANCE = 2.0**-190


@np.errstate(divide="ignore", invalid="ignore")
def clearances(first: Array, last: Array) -> tuple[Array, Array]:
    """a and b with |d_i(s) - d_j(s)| >= (1 - s) a_ij + s b_ij.

    They are the parts of the two differences along the bisector of the angle between them.
    """
    start, end = first[:, None] - first, last[:, None] - last
    a, b = abs(start), abs(end)
    apart = np.minimum(a, b) > _LEAST_DISTANCE
    cosine = abs(start * (1 / a) + end * (1 / b)) / 2 - _COSINE_ERROR
    cosine = np.where(apart & (cosine > _COSINE_ERROR), down(cosine), 0)
    return cosine * a, cosine * b


def prove_isolated(bounds: Majorants, first: Array, last: Array, groups: Array) -> Array:
    """True for the members of each group that is proved to keep its eigenvalues."""
    own = together(groups)
    if own.all():  # on an infinite circle, K is Y B V - I
        far = np.full((1, len(groups)), np.inf)
        return np.repeat(_contracts(bounds, far, far), len(groups))
    a, b = (np.where(own, np.inf, x) for x in clearances(first, last))
    for members in crowds(groups):  # row i becomes the distance from the whole group of i
        a[members], b[members] = a[members].min(axis=0), b[members].min(axis=0)
    least_a, least_b = a.min(axis=1, keepdims=True), b.min(axis=1, keepdims=True)
    leaders = np.unique(groups, return_index=True)[1]
    rows = leaders[np.minimum(least_a, least_b)[leaders, 0] > 0]
    proved = np.zeros(groups.max() + 1, dtype=bool)
    for part in _RADII:
        if not rows.size:
            break
        r0, r1 = part * least_a[rows], part * least_b[rows]
        passed = _contracts(
            bounds, np.where(own[rows], r0, a[rows] - r0), np.where(own[rows], r1, b[rows] - r1)
        )
        proved[groups[rows[passed]]] = True
        rows = rows[~passed]
    result: Array = proved[groups]
    return result


def _contracts(bounds: Majorants, a: Array, b: Array) -> Array:
    """A row for each boundary, which is at least (1 - s) a_j + s b_j away from d_j(s)."""
    both = (np.sqrt(a) + np.sqrt(b)) ** 2  # the least value of a / s + b / (1 - s)
    passed = np.zeros(len(a), dtype=bool)
    # No x exists where a diagonal entry of |K| reaches 1.
    rows = np.flatnonzero((bounds.bow.diagonal() / both + bounds.defect.diagonal() < 1).all(axis=1))
    a, b, both, x = a[rows], b[rows], both[rows], np.ones((len(rows), a.shape[1]))
    for iteration in range(_ITERATIONS):
        image = np.maximum(x @ bounds.start / a, x @ bounds.end / b)
        image += x @ bounds.bow / both + x @ bounds.defect
        below = up(image) < x  # false for an overflow or a NaN
        done = below.all(axis=1)
        passed[rows[done]] = True
        going = ~done & below.any(axis=1) if iteration else ~done
        if not going.any():
            break
        rows, x = rows[going], (image + _SHIFT * x)[going]
        a, b, both = a[going], b[going], both[going]
    return passed
