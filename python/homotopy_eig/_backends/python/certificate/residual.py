"""Encloses R = B V - V W to about 2^-20 of the rounding errors of a plain product.

Factors are cut into a head, a multiple of 2^-26 of their norm, and a tail. Heads multiply exactly:

    R = (B1 V1 - V1 W1) + (B1 V2 + B2 V - V1 W2 - V2 W).
"""

import numpy as np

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


def enclose_residual(b: Array, w: Array, v: Array) -> tuple[Array, Array]:
    """R~, and delta: at least the norm of each column of R - R~."""
    size, length = root_above(abs2(w)), norm_above(v, 0)
    b1, b2 = _split(b, norm_above(b, 1)[:, None])
    (v1, v2), (w1, w2) = _split(v, length), _split(w, size)
    residual = multiply(b1, v2) + multiply(b2, v) - (v1 * w2 + v2 * w)
    residual += multiply(b1, v1) - v1 * w1
    rest = norm_above(v2, 0)
    tails = (norm_above(b1) + size) * rest + norm_above(b2) * length
    tails += root_above(abs2(w2)) * (length + rest)
    error = product_error(len(v)) * tails + 2 * UNIT_ROUNDOFF * norm_above(residual, 0)
    return residual, up(error, UNDERFLOW_FLOOR)
