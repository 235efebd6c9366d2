"""Where to cut a step that failed. A poor choice costs time and nothing else."""

import numpy as np

from .._types import Array
from .isolation import clearances
from .labels import together
from .step import Step

# Two differences whose cosine is below this point in opposite directions.
_OPPOSITE = -0.95
# A zero this near to one end is bracketed, since the secant method would creep up on it.
_NEAR_END = 0.05
# Of the reach that a meeting may have, since the next estimate of its place will differ.
_MARGIN = 0.9


def cut_for_proof(step: Step) -> float:
    """Looks at the closest pair of values among those that are not proved."""
    first, last = step.left.values, step.right.values
    a, b = clearances(first, last)
    room = np.where(together(step.groups) | step.proved, np.inf, np.sqrt(a) + np.sqrt(b))
    i, j = np.unravel_index(room.argmin(), room.shape)
    start, end = first[i] - first[j], last[i] - last[j]
    if not (start and end and room[i, j] < np.inf):
        return 0.5
    # The difference is nearly linear at a crossing, and its square at an exceptional point.
    for power in 1, 2:
        if np.cos(power * np.angle(end / start)) < _OPPOSITE:
            zero = float(1 / (1 + abs(end / start) ** power))
            return 2 * zero if zero < _NEAR_END else 2 * zero - 1 if zero > 1 - _NEAR_END else zero
    return float(1 / (1 + np.sqrt(abs(end / start))))  # at the geometric mean of the two gaps


def meeting_place(step: Step, members: Array) -> float:
    """An estimate of the s at which the members of a meeting coincide."""
    left, right = step.left, step.right
    start, end = (len(set(frame.sets[members])) for frame in (left, right))
    if start != end or len(members) > 2:
        return float(end < start)
    start, end = (abs(np.diff(frame.values[members])[0]) ** 2 for frame in (left, right))
    return float(start / (start + end))


def cut_for_meeting(place: float, reach: float) -> float:
    """Cuts off the far side of a step that extends more than `reach` from a meeting at `place`."""
    kept = _MARGIN * min(reach, 0.5)
    return place - kept if place > 0.5 else place + kept
