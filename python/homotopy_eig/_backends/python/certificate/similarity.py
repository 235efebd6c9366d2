"""Proves that V is invertible, and encloses E in the exact similarity V^-1 B V = W + E:

    |E_jk| <= y_j h_k   and   |E_jk - E~_jk| <= y_j g_k,

where E~ = Y R~ for an approximate inverse Y of V, and y_j bounds the norm of row j of Y. For a
pencil (B, C) the matrix is C^-1 B, and Y inverts U = C V.
"""

from dataclasses import dataclass

import numpy as np

from ...._numerics.rounding import (
    UNDERFLOW_FLOOR,
    abs2,
    norm_above,
    product_error,
    root_above,
    scaled,
    up,
)
from ...._types import Array
from ..linalg.inverse import approximate_inverse
from .frame import Frame
from .residual import enclose_residual

# Below this nothing overflows, and UNDERFLOW_FLOOR holds.
_LARGEST = 2.0**60


@dataclass(frozen=True)
class Similarity:
    inverse: Array  # Y
    coupling: Array  # E~
    y: Array
    g: Array
    h: Array
    length: Array  # at least the norm of each column of D V
    dual_length: Array  # at least the norm of each row of (D V)^-1
    residual: Array  # at least the norm of each column of R
    defect: float  # at least the Frobenius norm of I - Y V
    block: Array  # N, which W has beside its diagonal in the last columns; often empty


def enclose_similarity(b: Frame, w: Array, v: Array, block: int = 0) -> Similarity | None:
    """None if V cannot be proved invertible. For a Hermitian matrix Y is the adjoint of V.

    The last `block` columns have one value, and span an invariant subspace."""
    if not norm_above(v) + norm_above(w) < _LARGEST:
        return None
    residual, delta, u, u_error = enclose_residual(b.problem.a, w, v, c := b.problem.b)
    inverse = approximate_inverse(u)
    if inverse is None or not norm_above(y := norm_above(inverse, 1)) < _LARGEST:
        return None
    # Row j of I - Y U has a norm of at most tau y_j.
    gamma, rows = product_error(len(v)), norm_above(inverse @ u - np.eye(len(v)), 1)
    tau = up((rows / y).max() + gamma * norm_above(u) + (0 if c is None else norm_above(u_error)))
    defect = float(up(tau * norm_above(y)))
    if not defect < 0.5:
        return None
    last = slice(len(v) - block, None)
    n = inverse[last] @ residual[:, last]
    if b.problem.is_real and not (w[last].imag.any() or v[:, last].imag.any()):
        n = n.real
    residual[:, last] -= u[:, last] @ n
    terms = norm_above(u[:, last]) * norm_above(n, 0) + norm_above(residual[:, last], 0)
    delta[last] += norm_above(u_error[last]) * norm_above(n, 0)
    delta[last] = up(delta[last] + product_error(block) * terms, UNDERFLOW_FLOOR)
    # E - Y R = (I - Y V) E, and a column of E is at most |Y| / (1 - defect) times that of R.
    norm = norm_above(residual, 0)
    g = up(defect / (1 - defect) * (norm + delta) + delta + gamma * norm)
    coupling = inverse @ residual
    h = up(root_above((abs2(coupling) / y[:, None] ** 2).max(axis=0)) + g)
    # V^-1 D^-1 = Y D^-1 + (I - Y V) V^-1 D^-1. It serves the condition, which a pencil has not.
    rows = y if not b.diagonal.any() else norm_above(scaled(inverse, -b.diagonal), 1)
    dual_length = up(rows + tau * y * norm_above(rows) / (1 - defect))
    length = norm_above(scaled(v, b.diagonal[:, None]), 0)
    return Similarity(inverse, coupling, y, g, h, length, dual_length, up(norm + delta), defect, n)
