"""Bounds a step in a moving basis. See docs/track.md, "The proof".

A, B, V, Y and the diagonal D run linearly from one end to the other. With R = A V - B V D,

    |I - Y B V| <= defect,    |Y R| <= (1 - s) start + s end + s (1 - s) bow

entry by entry, for the exact matrices and every s in [0, 1].
"""

from typing import NamedTuple

import numpy as np

from .._numerics.product import multiply
from .._numerics.rounding import UNDERFLOW_FLOOR, product_error, rounds_to_nearest, up
from .._types import Array
from .frame import Point

# Below this nothing overflows, and UNDERFLOW_FLOOR holds.
_LARGEST = 2.0**60


class End(NamedTuple):
    """Nothing is assumed of the last three but their shapes."""

    point: Point
    basis: Array  # V
    dual: Array  # Y
    diagonal: Array  # D


class Majorants(NamedTuple):
    defect: Array
    start: Array
    end: Array
    bow: Array


class _Ball(NamedTuple):
    """A matrix is within `error` of `value`, with room left for the rounding of one product."""

    value: Array
    size: Array  # |value|
    error: Array


def _ball(value: Array, error: Array | float) -> _Ball:
    size = abs(value)
    return _Ball(value, size, error + product_error(len(value)) * size + UNDERFLOW_FLOOR)


def _image(x: Point | None, basis: Array) -> _Ball:
    """X V, where None is I. The factors may be rounded differences: gamma covers that."""
    if x is None:
        return _ball(basis, 0)
    error = (product_error(len(basis)) * abs(x.matrix) + x.error) @ abs(basis)
    return _ball(multiply(x.matrix, basis), error)


def _less(x: _Ball, u: _Ball, diagonal: Array) -> _Ball:
    """X - U D."""
    return _ball(x.value - u.value * diagonal, x.error + u.error * abs(diagonal))


def _change(first: Point, last: Point) -> Point:
    return Point(last.matrix - first.matrix, last.error + first.error, first.size)


def _product_above(dual: Array, dual_size: Array, residual: _Ball) -> Array:
    """|Y R|. The columns of R that are mere rounding errors need no product of their own."""
    large = np.flatnonzero((residual.size > residual.error).any(axis=0))
    rest = residual.size + residual.error
    rest[:, large] = residual.error[:, large]
    bound: Array = dual_size @ rest
    bound[:, large] += abs(dual @ residual.value[:, large])
    return bound


def bound_step(first: End, last: End) -> Majorants | None:
    """None if the arithmetic is not as the bounds assume."""
    ends = first, last
    parts = [side.matrix for x in ends for side in x.point.sides()]
    parts += [part for x in ends for part in (x.basis, x.dual, x.diagonal)]
    if not (rounds_to_nearest() and all(abs(part).max() < _LARGEST for part in parts)):
        return None
    dv, dy, dd = last.basis - first.basis, last.dual - first.dual, last.diagonal - first.diagonal
    y0, y1, y2 = abs(first.dual), abs(last.dual), abs(dy)

    def seen(x: _Ball) -> Array:
        """|Y X| for every s."""
        at_ends = np.maximum(abs(first.dual @ x.value), abs(last.dual @ x.value))
        return np.asarray(at_ends + np.maximum(y0, y1) @ x.error)

    # Y B V = (1 - s) Y0 U0 + s Y1 U1 - s (1 - s) (dY dU + Y S), where U = B V and S = dB dV.
    u0, u1 = (_image(x.point.b, x.basis) for x in ends)
    du = _ball(u1.value - u0.value, 0 if first.point.b is None else u0.error + u1.error)
    one = np.eye(len(dv))
    g0 = abs(first.dual @ u0.value - one) + y0 @ u0.error
    g1 = abs(last.dual @ u1.value - one) + y1 @ u1.error
    defect = np.maximum(g0, g1) + (abs(dy @ du.value) + y2 @ du.error) / 4

    # Y R = (1 - s) Y0 R0 + s Y1 R1 - s (1 - s) (dY dR + Y Q), where Q = dA dV - dU dD - S D.
    r0 = _less(_image(first.point, first.basis), u0, first.diagonal)
    r1 = _less(_image(last.point, last.basis), u1, last.diagonal)
    q = _less(_image(_change(first.point, last.point), dv), du, dd)
    bow = y2 @ (abs(r1.value - r0.value) + r0.error + r1.error)
    if first.point.b is not None and last.point.b is not None:
        # q takes D in the middle of the step, from which it moves by dD / 2 at most.
        s = _image(_change(first.point.b, last.point.b), dv)
        q, ys = _less(q, s, (first.diagonal + last.diagonal) / 2), seen(s)
        defect += ys / 4
        bow += ys * abs(dd) / 2
    start, end = _product_above(first.dual, y0, r0), _product_above(last.dual, y1, r1)
    return Majorants(*(up(x, UNDERFLOW_FLOOR) for x in (defect, start, end, bow + seen(q))))
