"""Proves that a box about a given point holds exactly one eigenpair, and that it is simple.

See docs/refine.md, "The box".
"""

from typing import Any, NamedTuple

import numpy as np

from .._numerics.rounding import product_error, up
from .._types import Array
from .system import Balls, System, column, midpoints, working_precision

_UNDERFLOW = 2.0**-900  # covers all that underflow loses in one product of matrices
_LEAST_RADII = 2.0**-60, 2.0**-800  # the second serves graded matrices, and costs more steps
_WIDEST = 0.5  # in a vector whose largest entry is 1; a wider box would not be about this vector
_INFLATIONS = 6
_INVERSE_BITS = 384
_DECISIVE_DEFECT = 1e-8  # below this a more accurate inverse would prove no more
_LARGEST_BALL_INVERSE = 300  # this order takes a minute, and cannot be interrupted


class Box(NamedTuple):
    """The points z with |z - centre| <= radii, of which one solves F(z) = 0.

    Any point of the box is within gain * radii * max|F(z)| of that solution.
    """

    radii: Array
    gain: float
    inverse_norm: float  # about |J^-1|
    inverse: Array | None  # of J at the centre, if doubles give a useful one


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
        inverse = np.full_like(jacobian, np.nan)
    bounds = _double_bounds(system, jacobian, inverse, residual)
    if box := _inflate(bounds, p, inverse):
        return box
    if bounds.defect.sum(axis=1).max() < _DECISIVE_DEFECT or len(centre) > _LARGEST_BALL_INVERSE:
        return None
    sharper = _ball_bounds(system, centre, p)
    return sharper and _inflate(sharper, p, None)


def _above(x: Any) -> Any:
    return up(x, floor=_UNDERFLOW)


def _moduli_above(x: Balls) -> Array:
    moduli = np.array([float(entry.abs_upper()) for entry in x.entries()])
    return np.asarray(_above(moduli)).reshape(x.nrows(), x.ncols())


def _double_bounds(system: System, j: Array, inverse: Array, balls: Balls) -> _Bounds:
    n = len(j)
    gamma = 2 * product_error(n)  # doubled, it holds in every rounding mode
    size = _above(abs(inverse))
    # Besides the product's error, gamma |J| covers the rounding of J's diagonal.
    defect = abs(np.eye(n) - inverse @ j) + size @ _above(gamma * abs(j) + system.error)
    residual = midpoints(balls)
    lost = _moduli_above(balls - column(residual))[:, 0]
    step = abs(inverse @ residual) + size @ _above(gamma * abs(residual) + lost)
    return _Bounds(size, _above(defect), _above(step))


def _ball_bounds(system: System, centre: Array, p: int) -> _Bounds | None:
    """R is the exact inverse, which FLINT encloses."""
    with working_precision(_INVERSE_BITS):
        z = column(centre)
        try:
            inverse = system.ball_jacobian(z, p).inv()
        except ZeroDivisionError:
            return None
        (residual,) = system.residuals([(z, p)])
        size, step = _moduli_above(inverse), _moduli_above(inverse * residual)
    return _Bounds(size, np.zeros_like(size), step[:, 0])


def _inflate(bounds: _Bounds, p: int, inverse: Array | None) -> Box | None:
    """Seeks radii d with |R F| + L < d, where L = |I - R J| d + 2 d_p |R| d' and d' is d with entry
    p set to 0. Then z - R F(z) maps the box into itself, and contracts by q = max(L / d)."""
    size, defect, step = bounds
    for least in _LEAST_RADII:
        radii = 1.25 * step + least
        for _ in range(_INFLATIONS):
            of_vector = np.where(np.arange(len(radii)) == p, 0, radii)
            if not of_vector.max() <= _WIDEST:
                break
            spread = _above(defect @ radii + 2 * radii[p] * _above(size @ of_vector))
            contraction = _above((spread / radii).max())
            if (_above(step + spread) < radii).all() and contraction < 1:
                row_sums = _above(size.sum(axis=1))
                gain = _above((row_sums / radii).max() / (1 - contraction))
                if np.isfinite(gain):
                    return Box(radii, float(gain), float(row_sums.max()), inverse)
            radii = 1.25 * (step + spread) + least
    return None
