"""Bounds a step in a moving basis. See docs/track.md, "The proof".

A, V, Y and the diagonal D run linearly from one end of the step to the other. With R = A V - V D,

    |I - Y V| <= defect,    |Y R| <= (1 - s) start + s end + s (1 - s) bow

entry by entry, for the exact matrices and every s in [0, 1].
"""

from typing import NamedTuple

import numpy as np

from .._numerics.product import multiply
from .._numerics.rounding import UNDERFLOW_FLOOR, product_error, rounds_to_nearest, up
from .._types import Array

# Below this nothing overflows, and UNDERFLOW_FLOOR holds.
_LARGEST = 2.0**60


class End(NamedTuple):
    """Nothing is assumed of the last three but their shapes."""

    matrix: Array
    error: Array  # of the matrix, entry by entry
    basis: Array  # V
    dual: Array  # Y
    diagonal: Array  # D


class Majorants(NamedTuple):
    defect: Array
    start: Array
    end: Array
    bow: Array


class _Residual(NamedTuple):
    """R is within `error` of `value`, with room left for the rounding of one product Y R."""

    value: Array
    size: Array  # |value|
    error: Array


def _residual(x: End, basis_size: Array) -> _Residual:
    """A V - V D. Its factors may themselves be rounded differences: gamma covers that."""
    gamma = product_error(len(x.basis))
    value = multiply(x.matrix, x.basis) - x.basis * x.diagonal
    size = abs(value)
    error = (gamma * abs(x.matrix) + x.error) @ basis_size
    error += gamma * (basis_size * abs(x.diagonal) + size) + UNDERFLOW_FLOOR
    return _Residual(value, size, error)


def _product_above(dual: Array, dual_size: Array, residual: _Residual) -> Array:
    """|Y R|. The columns of R that are mere rounding errors need no product of their own."""
    large = np.flatnonzero((residual.size > residual.error).any(axis=0))
    rest = residual.size + residual.error
    rest[:, large] = residual.error[:, large]
    bound: Array = dual_size @ rest
    bound[:, large] += abs(dual @ residual.value[:, large])
    return bound


def bound_step(first: End, last: End) -> Majorants | None:
    """None if the arithmetic is not as the bounds assume."""
    n = len(first.basis)
    gamma = product_error(n)
    change = End(
        last.matrix - first.matrix,
        last.error + first.error,
        last.basis - first.basis,
        last.dual - first.dual,
        last.diagonal - first.diagonal,
    )
    ends = first, last, change
    v, y = [abs(x.basis) for x in ends], [abs(x.dual) for x in ends]
    sizes = *v, *y, *(abs(part) for x in (first, last) for part in (x.matrix, x.diagonal))
    if not (rounds_to_nearest() and all(size.max() < _LARGEST for size in sizes)):
        return None

    # Y V = (1 - s) Y0 V0 + s Y1 V1 - s (1 - s) dY dV.
    g0, g1, g2 = (
        abs(x.dual @ x.basis - one) + gamma * (y[k] @ v[k])
        for k, (x, one) in enumerate(zip(ends, (np.eye(n), np.eye(n), 0), strict=True))
    )
    # Y R = (1 - s) Y0 R0 + s Y1 R1 - s (1 - s) (dY dR + Y Q), where Q = dA dV - dV dD.
    r0, r1, q = (_residual(x, v[k]) for k, x in enumerate(ends))
    bow = np.maximum(abs(first.dual @ q.value), abs(last.dual @ q.value))
    bow += np.maximum(y[0], y[1]) @ q.error
    bow += y[2] @ (abs(r1.value - r0.value) + r0.error + r1.error)
    bounds = (
        np.maximum(g0, g1) + g2 / 4,
        _product_above(first.dual, y[0], r0),
        _product_above(last.dual, y[1], r1),
        bow,
    )
    return Majorants(*(up(bound, UNDERFLOW_FLOOR) for bound in bounds))
