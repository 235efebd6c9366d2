"""Proves that a box about a given point holds exactly one eigenpair, and that it is simple.

See docs/refine.md, "The box".
"""

from typing import Any, NamedTuple

import numpy as np

from .._numerics.rounding import product_error, up
from .._types import Array
from .system import Ball, Balls, System, arb, column, midpoints, moduli_above

_UNDERFLOW = 2.0**-900  # covers all that underflow loses in one product of matrices
_LEAST_RADII = 2.0**-60, 2.0**-800  # the second serves graded matrices, and costs more steps
WIDEST = 0.5  # in a vector whose largest entry is 1; a wider box would not be about this vector
_INFLATIONS = 6


class Box(NamedTuple):
    """The points z with |z - centre| <= radii, of which one solves F(z) = 0.

    Any point of the box is within gain * radii * max|F(z)| of that solution.
    """

    centre: Balls
    radii: list[Ball]
    gain: Ball
    inverse_norm: Ball  # about |J^-1|
    inverse: Array | Balls  # of J at the centre


class _Bounds(NamedTuple):
    """Entrywise, for some matrix R near the inverse of J."""

    size: Array  # |R|
    defect: Array  # |I - R J|
    step: Array  # |R F(centre)|


@np.errstate(all="ignore")
def find_box(system: System, centre: Array, p: int, residual: Balls) -> Box | None:
    """`residual` holds F(centre)."""
    jacobian = system.jacobian(centre, p)
    try:
        inverse = np.linalg.inv(jacobian)
    except np.linalg.LinAlgError:
        return None
    return _inflate(_double_bounds(system, jacobian, inverse, residual), centre, p, inverse)


def find_long_box(system: System, centre: Balls, p: int) -> Box | None:
    """At the working precision. R is the exact inverse, which FLINT encloses.

    With every radius r = 1 / (8 |R|), L is at most r / 4. So |R F| < r / 2 suffices, and q = 1 / 4.
    """
    try:
        inverse = system.ball_jacobian(centre, p).inv()
    except ZeroDivisionError:
        return None
    sums = [sum((entry.abs_upper() for entry in row), arb()).upper() for row in inverse.tolist()]
    if not all(x.is_finite() for x in sums):
        return None
    norm = max(sums)
    radius = (1 / (8 * norm)).lower()
    (residual,) = system.residuals([(centre, p)])
    if not all(2 * abs(entry) < radius for entry in (inverse * residual).entries()):
        return None
    gain = (4 * norm / (3 * radius)).upper()
    return Box(centre, [radius] * system.order, gain, norm, inverse.mid())


def _above(x: Any) -> Any:
    return up(x, floor=_UNDERFLOW)


def _double_bounds(system: System, j: Array, inverse: Array, balls: Balls) -> _Bounds:
    n = len(j)
    gamma = 2 * product_error(n)  # doubled, it holds in every rounding mode
    size = _above(abs(inverse))
    # Besides the product's error, gamma |J| covers the rounding of J's diagonal.
    defect = abs(np.eye(n) - inverse @ j) + size @ _above(gamma * abs(j) + system.error)
    residual = midpoints(balls)
    lost = _above(moduli_above(balls - column(residual)))[:, 0]
    step = abs(inverse @ residual) + size @ _above(gamma * abs(residual) + lost)
    return _Bounds(size, _above(defect), _above(step))


def _inflate(bounds: _Bounds, centre: Array, p: int, inverse: Array) -> Box | None:
    """Seeks radii d with |R F| + L < d, where L = |I - R J| d + 2 d_p |R| d' and d' is d with entry
    p set to 0. Then z - R F(z) maps the box into itself, and contracts by q = max(L / d)."""
    size, defect, step = bounds
    for least in _LEAST_RADII:
        radii = 1.25 * step + least
        for _ in range(_INFLATIONS):
            of_vector = np.where(np.arange(len(radii)) == p, 0, radii)
            if not of_vector.max() <= WIDEST:
                break
            spread = _above(defect @ radii + 2 * radii[p] * _above(size @ of_vector))
            contraction = _above((spread / radii).max())
            if (_above(step + spread) < radii).all() and contraction < 1:
                row_sums = _above(size.sum(axis=1))
                gain = _above((row_sums / radii).max() / (1 - contraction))
                if np.isfinite(gain):
                    balls = [arb(radius) for radius in radii.tolist()]
                    return Box(column(centre), balls, arb(gain), arb(row_sums.max()), inverse)
            radii = 1.25 * (step + spread) + least
    return None
