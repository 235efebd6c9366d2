"""Proves that U = B V is invertible, and encloses E in the exact equivalence U^-1 A V = T + E:

    |E_jk| <= y_j h_k   and   |E_jk - E~_jk| <= y_j g_k,

where E~ = Y R~ for an approximate inverse Y of U, and y_j bounds the norm of row j of Y.
"""

from dataclasses import dataclass

import numpy as np

from ...._numerics.rounding import abs2, norm_above, product_error, root_above, scaled, up
from ...._types import Array
from .blocks import Block
from .problem import Problem
from .residual import enclose_residual, enclose_sides

# Below this nothing overflows, and UNDERFLOW_FLOOR holds.
_LARGEST = 2.0**60


@dataclass(frozen=True)
class Similarity:
    coupling: Array  # E~
    y: Array
    g: Array
    h: Array
    length: Array  # at least the norm of each column of D V
    dual_length: Array  # at least the norm of each row of (D V)^-1, if B = I
    residual: Array  # at least the norm of each column of R
    defect: float  # at least the Frobenius norm of I - Y U


def enclose_similarity(
    problem: Problem,
    v: Array,
    centres: Array,
    blocks: list[Block],
    pole: complex | None,
    hermitian: bool,
) -> Similarity | None:
    """None if U cannot be proved invertible. For a Hermitian matrix Y is the adjoint of V."""
    if (
        not norm_above(v) + norm_above(centres) + sum(norm_above(b.offset) for b in blocks)
        < _LARGEST
    ):
        return None
    gamma = product_error(len(v))
    left, right = enclose_sides(problem, v, pole)
    residual, delta = enclose_residual(left, right, centres, blocks)
    u, u_error = right.head + right.tail, norm_above(right.error)
    del left, right
    try:
        inverse = u.conj().T if hermitian else np.linalg.inv(u)
    except np.linalg.LinAlgError:
        return None
    y = norm_above(inverse, 1)
    if not norm_above(y) < _LARGEST:
        return None
    # Row j of I - Y U has a norm of at most tau y_j.
    rows = norm_above(inverse @ u - np.eye(len(v)), 1)
    tau = up((rows / y).max() + gamma * norm_above(u) + u_error)
    defect = float(up(tau * norm_above(y)))
    if not defect < 0.5:
        return None
    # E - Y R = (I - Y U) E, and a column of E is at most |Y| / (1 - defect) times that of R.
    norm = norm_above(residual, 0)
    g = up(defect / (1 - defect) * (norm + delta) + delta + gamma * norm)
    coupling = inverse @ residual
    h = up(root_above((abs2(coupling) / y[:, None] ** 2).max(axis=0)) + g)
    # V^-1 D^-1 = Y D^-1 + (I - Y V) V^-1 D^-1.
    rows = y if problem.is_plain else norm_above(scaled(inverse, -problem.diagonal), 1)
    dual_length = up(rows + tau * y * norm_above(rows) / (1 - defect))
    length = norm_above(scaled(v, problem.diagonal[:, None]), 0)
    return Similarity(coupling, y, g, h, length, dual_length, up(norm + delta), defect)
