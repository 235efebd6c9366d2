"""The tiny entries at both ends of a tridiagonal matrix's vectors, such as the weights of a Gauss
rule. A solver and a Newton step leave them errors of the size of the largest. The rows of
(A - w) x = 0 give each as a ratio to the next, from the ends inwards. See docs/structure.md."""

import numpy as np

from ...._numerics.pairs import EPSILON
from ...._numerics.rounding import norm_above, scaled, up
from ...._types import Array
from ..certificate.labels import NormBounds, flag_approximate
from ..linalg.types import largest_part
from ..result import Result

_ANCHORS = 2.0**-12, 2.0**-20, 2.0**-28  # a larger one has more digits, a smaller one changes less


def _with_tails(a: Array, w: Array, v: Array) -> Array:
    """The entries before the first of some size are replaced, unless that moves them too far."""
    n, ratios, result = len(a), np.zeros_like(v), v
    for i in range(n - 1):
        ratios[i] = -a[i, i + 1] / (a[i, i] - w + a[i, i - 1] * ratios[i - 1])
    for anchor in reversed(_ANCHORS):
        x, is_tail = v.copy(), np.logical_and.accumulate(largest_part(v) < anchor)
        for i in range(n - 2, -1, -1):
            x[i] = np.where(is_tail[i], ratios[i] * x[i + 1], x[i])
        result = np.where(np.linalg.norm(x - v, axis=0) <= (3 + n / 32) * EPSILON, x, result)
    return result + 0.0


def keep_tiny_entries(a: Array, r: Result, norm: NormBounds) -> None:
    """For vectors of length 1. The moves are within rounding of that, and join the radii."""
    if len(a) < 3 or not len(r.eigenvectors) or np.triu(a, 2).any() or np.tril(a, -2).any():
        return
    a, w = scaled(a, -norm.exponent), scaled(r.eigenvalues, -norm.exponent)
    v = _with_tails(a[::-1, ::-1], w, _with_tails(a, w, r.eigenvectors)[::-1])[::-1]
    is_basis = (r.basis_vectors == r.eigenvectors).all(axis=0)
    moved, r.eigenvectors = norm_above(v - r.eigenvectors, 0), v
    r.basis = np.where(is_basis, v, r.basis) if len(r.basis) else r.basis
    r.basis_radius = np.where(is_basis, up(r.basis_radius + moved), r.basis_radius)
    r.eigenvector_radius = up(r.eigenvector_radius + moved)
    flag_approximate(r, norm, r.eigenvector_radius)
