"""Looks ahead along a path with long steps, to estimate what the paper's steps would cost.

The paper's rule creeps towards a multiple eigenvalue for ever; these steps reach it geometrically.
No result comes from here, only the length of the progress bar and the reason for a refusal.
"""

from typing import NamedTuple

import numpy as np

from .._types import Array
from ._paper import (
    ARC,
    CONDITION_LIMIT,
    STEPS,
    VALUE,
    VECTOR,
    XI,
    GreatCircle,
    condition_number,
    newton_step,
)

# A step is sized to move the triple by this over mu, so that mu changes by as much at most.
_DRIFT = 0.2


class Forecast(NamedTuple):
    """Where the look ahead ended."""

    arc: float
    steps: float  # of the paper's rule, from the start of the path
    condition: float  # the largest mu on the way


def forecast(circle: GreatCircle, point: Array, budget: int, patience: int) -> Forecast:
    """Ends with the arc, at the limit of mu, or `patience` long steps beyond the budget."""
    arc, steps, w, v = point[ARC].real, point[STEPS].real, point[VALUE], point[VECTOR]
    largest = mu = condition_number(circle.at(arc), w, v)
    length = _DRIFT / (4 * mu * mu)
    while arc < circle.angle and mu <= CONDITION_LIMIT and patience > 0:
        patience -= steps > budget
        end = min(circle.angle, max(arc + length, np.nextafter(arc, np.inf)))
        q = circle.at(end)
        z, x = newton_step(q, w, v)
        x = x / np.linalg.norm(x)
        # 1 / mu moves by at most |dQ| + |dw| + 2 |dv|.
        drift = mu * (end - arc + abs(z - w) + 2 * float(np.linalg.norm(x - v)))
        if not drift <= 2 * _DRIFT:
            if length < XI / mu**2:  # the theorem allows this step, so the point has strayed
                break
            length /= 4
            continue
        w, v = newton_step(q, z, x)
        v /= np.linalg.norm(v)
        before, mu = mu, condition_number(q, w, v)
        steps += (end - arc) * before * mu / XI  # the integral of mu^2 if 1 / mu is linear
        length = (end - arc) * min(2, _DRIFT / drift)
        arc, largest = end, max(largest, mu)
    return Forecast(arc, steps, largest)
