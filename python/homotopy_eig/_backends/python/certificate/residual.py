"""Encloses R = A V - B V T to about 2^-20 of the rounding errors of a plain product.

Factors are cut into a head, a multiple of 2^-26 of their norm, and a tail. Heads multiply exactly.
"""

from typing import NamedTuple

import numpy as np

from ...._input.operand import Operand
from ...._numerics.product import multiply
from ...._numerics.rounding import (
    UNDERFLOW_FLOOR,
    UNIT_ROUNDOFF,
    abs2,
    norm_above,
    product_error,
    root_above,
    up,
)
from ...._types import Array
from .blocks import Block
from .problem import Problem


class Enclosed(NamedTuple):
    """Each column of a matrix is within `error` of that of the unevaluated sum head + tail."""

    head: Array
    tail: Array
    error: Array


def _head(x: Array, norm: Array) -> Array:
    """By Cauchy and Schwarz every partial sum of a product of two such heads is an integer below
    2^53 times the product of their units, and so is exact."""
    rounder = np.ldexp(1.5, np.frexp(norm)[1] + 26) * (1 + 1j if np.iscomplexobj(x) else 1)
    head: Array = (x + rounder) - rounder
    return head


def enclose_product(a: Operand, v: Array) -> Enclosed:
    """A V = A1 V1 + (A1 V2 + A2 V), for every A within the operand's error."""
    length = norm_above(v, 0)
    a1, v1 = _head(a.values, norm_above(a.values, 1)[:, None]), _head(v, length)
    a2, v2 = a.values - a1, v - v1
    error = product_error(len(v)) * (norm_above(a1) * norm_above(v2, 0) + norm_above(a2) * length)
    if a.error is not None:
        error += norm_above(a.error @ abs(v), 0)
    return Enclosed(
        multiply(a1, v1), multiply(a1, v2) + multiply(a2, v), up(error, UNDERFLOW_FLOOR)
    )


def _subtract(x: Enclosed, factor: complex, y: Enclosed) -> Enclosed:
    """x - factor y, where the factor is a power of two times a fourth root of 1, and so exact."""
    a, b = x.head, -factor * y.head
    head = a + b
    part = head - a
    lost = (a - (head - part)) + (b - part)  # exactly (Knuth)
    sizes = norm_above(lost, 0) + norm_above(x.tail, 0) + abs(factor) * norm_above(y.tail, 0)
    error = up(x.error + abs(factor) * y.error + 2 * UNIT_ROUNDOFF * sizes)
    return Enclosed(head, lost + (x.tail - factor * y.tail), error)


def enclose_sides(problem: Problem, v: Array, pole: complex | None) -> tuple[Enclosed, Enclosed]:
    """A V and B V. With a pole s, B V and (A - s B) V: the pencil of the values 1 / (w - s)."""
    left = enclose_product(problem.a, v)
    if problem.b is None:
        return left, Enclosed(v, np.zeros((1, len(v))), np.zeros(len(v)))
    right = enclose_product(problem.b, v)
    return (left, right) if pole is None else (right, _subtract(left, pole, right))


def enclose_residual(
    left: Enclosed, right: Enclosed, centres: Array, blocks: list[Block]
) -> tuple[Array, Array]:
    """R~, and delta: at least the norm of each column of R - R~."""
    size, length = root_above(abs2(centres)), norm_above(right.head, 0)
    u1, c1 = _head(right.head, length), _head(centres, size)
    u2, c2 = right.head - u1, centres - c1
    residual = (left.head - u1 * c1) + (left.tail - (u1 * c2 + (u2 + right.tail) * centres))
    # Every inexact operation has operands bounded by `tails`, or by that and the result.
    rest = norm_above(u2, 0) + norm_above(right.tail, 0)
    tails = norm_above(left.tail, 0) + root_above(abs2(c2)) * (length + rest) + size * rest
    error = left.error + size * right.error + product_error(0) * tails
    error += 2 * UNIT_ROUNDOFF * norm_above(residual, 0)
    for block in blocks:
        own = block.columns
        residual[:, own] -= right.head[:, own] @ block.offset
        # Column j of the right side is off by its tail and error, and is taken |N_jk| times.
        inexact = (product_error(len(own)) * length + norm_above(right.tail, 0) + right.error)[own]
        error[own] += inexact @ abs(block.offset) + UNIT_ROUNDOFF * norm_above(residual[:, own], 0)
    return residual, up(error, UNDERFLOW_FLOOR)
