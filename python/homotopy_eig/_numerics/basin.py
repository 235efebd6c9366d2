"""Whether Newton's method converges quadratically from a pair at once."""

import numpy as np

from .._types import Array
from .rounding import up

# Newton's method converges at once from within this distance times 1 / mu.
_BASIN = 0.2


def is_approximate(
    radius: Array, least_norm: Array | float, chord: Array, condition: Array
) -> Array:
    """The distance's square is |w - lambda|^2 / |A|_F^2 + angle^2. Up to 0.3, an angle is at most
    1.02 times its chord."""
    distance = np.hypot(np.where(radius == 0, 0, radius / least_norm), 1.02 * chord)
    approximate: Array = (chord < 0.3) & (up(distance * condition) < _BASIN)
    return approximate
