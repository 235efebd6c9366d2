"""Bounds |(z - N)^-1| on a circle about 0, from the norms of N, N^2, N^4 and so on.

With M = N / z, (I - M)^-1 = (I + M)(I + M^2) ... (I + M^(m/2)) (I - M^m)^-1.
"""

import numpy as np

from ...._numerics.pairs import unit_scale
from ...._numerics.rounding import (
    UNDERFLOW_FLOOR,
    UNIT_ROUNDOFF,
    down,
    norm_above,
    product_error,
    up,
)
from ...._types import Array
from ..linalg.inverse import approximate_inverse
from ..linalg.types import abs1, adjoint

_MOST_SQUARINGS = 10
_LEAST_SQUARINGS = 2  # doubles have no six digits of a longer Jordan block


def _two_norm(x: Array) -> float:
    """At least that: the Frobenius norm is, and so is the greater of the 1- and infinity norms."""
    return float(min(norm_above(x), up(max(abs1(x).sum(axis=axis).max() for axis in (0, 1)))))


def least_singular_value(block: Array, z: complex) -> float:
    """At most that of z - N, for a z that has been rounded once; 0 if not proved.

    With |I - X M| <= alpha < 1, that of M is at least (1 - alpha) / |X|."""
    identity = np.eye(len(block))
    m = z * identity - block
    if (x := approximate_inverse(m)) is None or not (size := norm_above(x)) < 2.0**120:
        return 0.0
    alpha = up(norm_above(x @ m - identity) + product_error(len(m)) * size * norm_above(m))
    rounding = up(2 * UNIT_ROUNDOFF * (abs(z) + norm_above(m)))
    return float(max(down(down((1 - alpha) / size) - rounding), 0.0)) if alpha < 0.5 else 0.0


class Resolvent:
    def __init__(self, matrix: Array, nearest: float, negligible: float = 0.0) -> None:
        """The squaring ends where it gains little for the modulus `nearest`, perhaps infinite.
        An N whose norm is `negligible` needs none."""
        # (m, e): P is 2^-e times N, or the last P squared, and has a 2-norm of at most m.
        self.powers: list[tuple[float, int]] = []
        gamma, error = product_error(len(matrix)), UNDERFLOW_FLOOR
        power, exponent = unit_scale(matrix)
        if np.ldexp(norm_above(power), exponent) <= negligible:
            self.powers.append((up(norm_above(power) + error), exponent))
            return
        before = 0.0
        for level in range(_MOST_SQUARINGS + 1):
            rounding = gamma * norm_above(power) ** 2 + UNDERFLOW_FLOOR
            size = up(np.sqrt(_two_norm(adjoint(power) @ power) + rounding))
            self.powers.append((up(size + error), exponent))
            now = float(self.distance(np.array(nearest))) if nearest < np.inf else 1.0
            if not error < size or (level >= _LEAST_SQUARINGS and now < 2 * before):
                break
            before = now
            power, exponent = unit_scale(power @ power)
            error = up(np.ldexp((2 * size + error) * error + rounding, -exponent), UNDERFLOW_FLOOR)

    def distance(self, modulus: Array) -> Array:
        """At most the least singular value of z - N for all |z| >= modulus, and 0 if not proved."""
        best, product, scale = np.zeros_like(modulus), 1.0, 1 / modulus
        for level, (size, exponent) in enumerate(self.powers):
            scale = up(np.ldexp(scale * scale if level else scale, exponent), UNDERFLOW_FLOOR)
            term = up(size * scale)
            best = np.fmax(best, down(modulus * (1 - term) / product))
            product = product * (1 + term)
        return np.where((modulus > 0) & (best > 0), best, 0.0)  # never -0, since it is a divisor
