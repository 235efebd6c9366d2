"""Products of long matrices. Products of slices are exact (Ozaki), so the only error is that of
leaving out those below a given unit. See docs/rounds.md, "Long numbers"."""

from dataclasses import dataclass

import numpy as np

from ...._types import Array
from .eigenpairs import Layout
from .long_matrix import EXACT_PRODUCTS, Long, long_sum, long_zeros
from .types import adjoint, exponent_of, product_flops

_ROOM = 2  # three digits hold a sum below 2^53


@dataclass
class Work:
    flops: float = 0.0  # the operations spent so far


def _levels(x: Long, y: Long, least: int) -> int:
    """How many units of products of slices reach down to 2^least."""
    wanted = -((least - x.exponent - y.exponent - 2 * x.width) // x.width)
    return min(max(wanted, 1), len(x) + len(y) - 1)


def _dropped(x: Long, y: Long, levels: int, depth: int) -> float:
    """At least what the later levels add to an entry. A level has at most `terms` products of two
    digits, of 2^(2 width - 1) each, and the levels fall by 2^-width."""
    if levels == len(x) + len(y) - 1:
        return 0.0
    terms = depth * min(len(x), len(y))
    return float(np.ldexp(0.6 * terms, 2 * x.width + x.exponent + y.unit(levels)))


def long_product(x: Long, y: Long, least: int, work: Work, conjugate: bool = False) -> Long:
    """X Y, or X^H Y with `conjugate`, without the products of slices that are below 2^least.
    X is square or has more rows than columns, and its digits are narrow enough for its rows."""
    width, top, levels = x.width, x.exponent + y.exponent, _levels(x, y, least)
    _, depth, columns = y.digits.shape
    rows = x.digits.shape[2 if conjugate else 1]
    z = long_zeros(
        (rows, columns), x.digits, width, top + _ROOM * width, top - (levels - 1) * width
    )
    for s, digits in enumerate(x.digits[:levels]):
        if s > 0 and s % EXACT_PRODUCTS == 0:
            z.carry()
        left = adjoint(digits) if conjugate else digits
        for t, right in enumerate(y.digits[: levels - s]):
            z.digits[_ROOM + s + t] += left @ right
            work.flops += product_flops(left, 1) * rows * depth * columns
    z.carry()
    z.trim()
    z.error = _dropped(x, y, levels, depth)
    if y.error > 0:
        z.error += depth * y.error * (x.size() + x.error)
    if x.error > 0:
        z.error += depth * x.error * y.size()
    return z


def long_residual(x: Long, u: Long, values: Array, layout: Layout, least: int) -> Long:
    """X - U diag(values), where U holds stored vectors, down to about 2^least."""
    width = x.width
    w = long_sum([values], width, least - exponent_of(u.size()), grid=x.exponent - u.exponent)
    top, levels = u.exponent + w.exponent, _levels(u, w, least)
    highest = max(top + 2 * width, x.exponent + width)
    lowest = min(top - (levels - 1) * width, x.unit(len(x) - 1))
    r = long_zeros(x.digits.shape[1:], x.digits, width, highest, lowest)
    r.digits[(highest - x.exponent) // width :][: len(x)] = x.digits
    for t, digit in enumerate(w.digits[:levels]):
        if t > 0 and t % EXACT_PRODUCTS == 0:
            r.carry()
        for s, slice_ in enumerate(u.digits[: levels - t]):
            target = r.digits[(highest - top) // width + s + t]
            target -= slice_ * (digit.real if layout.real else digit)
            if len(layout.first):
                target += slice_[:, layout.partner] * digit.imag
    r.carry()
    r.trim()
    # An entry of a stored pair is a sum of two products.
    r.error = x.error + 2 * (u.error * (w.size() + w.error) + u.size() * w.error)
    r.error += _dropped(u, w, levels, 1)
    return r
