"""An upper bound on the 2-norm, from products alone. See docs/questions-proof.md, "Norms"."""

import math

import numpy as np

from ...._numerics.pairs import unit_scale
from ...._numerics.rounding import norm_above, product_error, scaled_above, up
from ...._types import Array
from .types import adjoint

_TOLERANCE = 2.0**-6  # of a bound that only multiplies a radius


def spectral_norm_above(x: Array, tolerance: float = _TOLERANCE) -> float:
    """Within about 1 + tolerance of the norm, and inf unless x is finite.

    |X|^2 <= |fl(X^H X)| + gamma |X|_F^2, and the root halves what the next bound is off by.
    """
    if not np.isfinite(x).all():
        return math.inf
    if not x.any():
        return 0.0
    x, exponent = unit_scale(x)
    frobenius, size = norm_above(x), abs(x)
    bound = min(frobenius, up(np.sqrt(size.sum(axis=0).max() * size.sum(axis=1).max())))
    if bound > (1 + tolerance) * norm_above(x, 0).max():
        square = spectral_norm_above(adjoint(x) @ x, (1 + tolerance) ** 2 - 1)
        bound = min(bound, up(np.sqrt(square + product_error(len(x)) * frobenius**2)))
    return float(scaled_above(np.array(bound), exponent))
