"""Orthonormal columns for a subspace, from vectors near it. See docs/questions-proof.md,
"Invariant subspaces"."""

from typing import NamedTuple

import numpy as np
import scipy.linalg

from ...._numerics.rounding import UNDERFLOW_FLOOR, norm_above, product_error, up
from ...._types import Array
from ..linalg.inverse import approximate_inverse
from ..linalg.types import adjoint


class Span(NamedTuple):
    basis: Array
    radius: float  # at least the sine of the largest angle to the subspace. 1 says nothing.


def orthonormal_defect(q: Array) -> float:
    """At least the norm of Q^H Q - I."""
    rounding = product_error(len(q)) * norm_above(q) ** 2
    return float(up(norm_above(adjoint(q) @ q - np.eye(q.shape[1])) + rounding))


def orthonormal_span(x: Array, errors: Array, k: int) -> Span:
    """Column j of X is within errors[j] of a subspace of dimension k. There may be more than k."""
    q, r, chosen = scipy.linalg.qr(x, mode="economic", pivoting=True, check_finite=False)
    q, x, errors = q[:, :k], x[:, chosen[:k]], errors[chosen[:k]]
    if (c := approximate_inverse(r[:k, :k].T)) is None:
        return Span(q, 1.0)
    # Q = X C + (Q - X C), and the first term is near the subspace.
    moved = up(errors + product_error(k) * norm_above(x, 0), UNDERFLOW_FLOOR) @ abs(c.T)
    radius = up((norm_above(moved) + norm_above(q - x @ c.T)) / (1 - orthonormal_defect(q)))
    return Span(q, float(radius) if 0 <= radius < 1 else 1.0)
