"""Encloses R = B V - U W to about 2^-20 of the rounding errors of a plain product. U is V, or C V
for a pencil (B, C).

Factors are cut into a head, a multiple of 2^-26 of their norm, and a tail. Heads multiply exactly:

    R = (B1 V1 - U1 W1) + (B1 V2 + B2 V - U1 W2 - U2 W).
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


def _split(x: Array, norm: Array) -> tuple[Array, Array]:
    """By Cauchy and Schwarz every partial sum of a product of two such heads is an integer below
    2^53 times the product of their units, and so is exact."""
    rounder = np.ldexp(1.5, np.frexp(norm)[1] + 26) * (1 + 1j if np.iscomplexobj(x) else 1)
    head = (x + rounder) - rounder
    return head, x - head


class Residual(NamedTuple):
    centre: Array  # R~
    error: Array  # delta: at least the norm of each column of R - R~
    images: Array  # U~
    image_error: Array  # at least the norm of each column of U - U~


def _product(b: Operand, v: Array, v1: Array, v2: Array) -> tuple[Array, Array, Array]:
    """B V as an exact part and a rest, and at least the error of each column of that."""
    (b1, b2), length = _split(b.values, norm_above(b.values, 1)[:, None]), norm_above(v, 0)
    # The tails join B2. Each sum errs by u of the terms, and the radius counts in full.
    terms = norm_above(b2) + sum(map(norm_above, b.tails))
    unknown = len(b.tails) * UNIT_ROUNDOFF * terms + (0 if b.error is None else norm_above(b.error))
    error = product_error(len(v)) * (norm_above(b1) * norm_above(v2, 0) + terms * length)
    rest = multiply(b1, v2) + multiply(sum(b.tails, b2), v)
    return multiply(b1, v1), rest, error + unknown * length


def enclose_residual(b: Operand, w: Array, v: Array, c: Operand | None = None) -> Residual:
    size, (u1, u2) = root_above(abs2(w)), _split(v, norm_above(v, 0))
    (exact, rest, error), (w1, w2) = _product(b, v, u1, u2), _split(w, size)
    image_error = np.zeros(len(w))
    if c is not None:
        images, more, image_error = _product(c, v, u1, u2)
        u1, u2 = _split(images, norm_above(images, 0))
        u2 += more
        image_error += UNIT_ROUNDOFF * norm_above(u2, 0) + UNDERFLOW_FLOOR
    residual = (rest - (u1 * w2 + u2 * w)) + (exact - u1 * w1)
    head, tail = norm_above(u1, 0), norm_above(u2, 0)
    error += product_error(len(v)) * (size * tail + root_above(abs2(w2)) * head)
    error = up(
        error + size * image_error + 2 * UNIT_ROUNDOFF * norm_above(residual, 0), UNDERFLOW_FLOOR
    )
    if c is None:
        return Residual(residual, error, v, image_error)
    return Residual(residual, error, u1 + u2, up(image_error + UNIT_ROUNDOFF * (head + tail)))
