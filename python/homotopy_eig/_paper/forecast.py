"""Looks ahead along a path with long steps, to estimate what the paper's steps would cost.

The paper's rule creeps towards a multiple eigenvalue for ever; these steps reach it geometrically.
No result comes from here, only the length of the progress bar and the reason for a refusal.
"""

import math
from typing import NamedTuple

import numpy as np

from .._types import Array
from .formulas import (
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

# Steps are sized so that the largest of these is about this much: the relative change of mu, the
# move of the matrix times sqrt(mu), and the second Newton correction over the first.
_STRAIN = 0.15
_CORRECTIONS = 6
_SETTLED = 1e-3  # over mu: well inside Newton's basin, and above rounding up to the limit of mu


class Forecast(NamedTuple):
    """Where the look ahead ended."""

    arc: float
    steps: float  # of the paper's rule, from the start of the path
    condition: float  # the largest mu on the way


@np.errstate(all="ignore")
def forecast(circle: GreatCircle, point: Array, budget: int, patience: int) -> Forecast:
    """Ends with the arc, at the limit of mu, or `patience` long steps beyond the budget."""
    arc, steps, w, v = point[ARC].real, point[STEPS].real, point[VALUE], point[VECTOR]
    largest = mu = condition_number(circle.at(arc), w, v)
    length = _STRAIN / (4 * mu * mu)
    while arc < circle.angle and mu <= CONDITION_LIMIT and patience > 0:
        patience -= steps > budget
        end = min(circle.angle, max(arc + length, np.nextafter(arc, np.inf)))
        q = circle.at(end)
        z, x, contraction = _correct(q, w, v, mu)
        after = condition_number(q, z, x) if contraction < 1 else math.inf
        strain = max(abs(math.log(after / mu)), math.sqrt(mu) * (end - arc), contraction)
        if strain <= 2 * _STRAIN:
            steps += (end - arc) * mu * after / XI  # the integral of mu^2 if 1 / mu is linear
            length = (end - arc) * min(2, _STRAIN / strain)
            arc, w, v, mu, largest = end, z, x, after, max(largest, after)
        elif length < XI / mu**2:  # the theorem allows this step, so the point has strayed
            break
        else:
            length /= 4
    return Forecast(arc, steps, largest)


def _correct(q: Array, w: complex, v: Array, mu: float) -> tuple[complex, Array, float]:
    """The corrected pair, and the second step over the first: inf if they do not settle."""
    moves = []
    for _ in range(_CORRECTIONS):
        z, x = newton_step(q, w, v)
        moves.append(math.hypot(abs(z - w), np.linalg.norm(x - v)))
        w, v = z, x / np.linalg.norm(x)
        if mu * moves[-1] <= _SETTLED:
            return w, v, moves[1] / moves[0] if len(moves) > 1 else 0.0
    return w, v, math.inf
