"""The discs as they are printed. See docs/input-proof.md, "Printed discs".

A printed disc contains the proved one, so it holds the same eigenvalue. But it is larger and may
meet others, so the clusters are found again, in exact arithmetic.
"""

import cmath
import math
from decimal import (
    MAX_PREC,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
    localcontext,
)
from typing import NamedTuple

import numpy as np

from .._types import Array
from .solve import number_in_order

_LEAST_DIGITS, _MOST_DIGITS = 4, 17  # of a centre; 17 tell any two doubles apart
_RADIUS_DIGITS = 2
# Sums and products of decimals are exact in this context.
_EXACT = Context(prec=MAX_PREC)
_UPWARD = Context(prec=_RADIUS_DIGITS, rounding=ROUND_CEILING)
_DOWNWARD = Context(prec=_RADIUS_DIGITS, rounding=ROUND_FLOOR)
# Conversion to doubles and a few operations on them err far less, relatively and absolutely.
_SLACK, _FLOOR = 2.0**-48, 2.0**-1000


class PrintedDisc(NamedTuple):
    real: Decimal
    imag: Decimal
    radius: Decimal
    beyond: Decimal = Decimal(0)  # if the radius is infinite, it holds no point nearer to 0


def printed_disc(w: complex, radius: float, least_modulus: float = 0) -> PrintedDisc:
    """radius + |w - centre| <= radius + |real error| + |imaginary error|, which is rounded up."""
    parts = Decimal(w.real), Decimal(w.imag)
    real, imag = (_shorten(part, radius) for part in parts)
    if not (cmath.isfinite(w) and math.isfinite(radius)):
        return PrintedDisc(real, imag, Decimal("inf"), _DOWNWARD.plus(Decimal(least_modulus)))
    with localcontext(_EXACT):
        reach = Decimal(radius) + abs(real - parts[0]) + abs(imag - parts[1])
    return PrintedDisc(real, imag, _UPWARD.plus(reach))


def _shorten(x: Decimal, radius: float) -> Decimal:
    """Keeps the digits down to the last of the printed radius."""
    if not x.is_finite():
        return x
    digits = _MOST_DIGITS if radius == 0 else _LEAST_DIGITS
    if 0 < radius < math.inf:
        digits = x.adjusted() - Decimal(radius).adjusted() + _RADIUS_DIGITS
    context = Context(min(max(digits, _LEAST_DIGITS), _MOST_DIGITS), ROUND_HALF_EVEN)
    return context.plus(x)


def printed_clusters(discs: list[PrintedDisc], proved: Array) -> Array:
    """The proved clusters, joined wherever printed discs meet."""
    labels = proved.copy()
    x, y, r, _ = np.array(discs, dtype=float).reshape(-1, 4).T
    with np.errstate(all="ignore"):
        reach = r + _SLACK * r + _SLACK * abs(x) + _SLACK * abs(y) + _FLOOR
        both = reach[:, None] + reach
        apart = (abs(x[:, None] - x) > both) | (abs(y[:, None] - y) > both)
    doubtful = np.triu(~apart & (labels[:, None] != labels))
    for i, j in zip(*np.nonzero(doubtful), strict=True):
        if labels[i] != labels[j] and _meet(discs[i], discs[j]):
            labels[labels == labels[j]] = labels[i]
    return number_in_order(labels)


def _meet(p: PrintedDisc, q: PrintedDisc) -> bool:
    p, q = (q, p) if p.radius.is_infinite() else (p, q)
    if p.radius.is_infinite():
        return True
    with localcontext(_EXACT):
        if q.radius.is_infinite():
            gap = q.beyond - p.radius
            return gap <= 0 or p.real * p.real + p.imag * p.imag >= gap * gap
        dx, dy, reach = p.real - q.real, p.imag - q.imag, p.radius + q.radius
        return dx * dx + dy * dy <= reach * reach
