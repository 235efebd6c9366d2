"""Takes the Newton step that the proof has computed, where that keeps the result stable."""

import numpy as np

from ...._numerics.pairs import (
    EPSILON,
    backward_errors,
    keeps_traces,
    mirror,
    normalise,
    stability_limit,
)
from ...._numerics.rounding import scaled
from ...._types import Array
from .enclosure import Enclosure

_SHORT_STEP = 0.1


def correct(enclosure: Enclosure, a: Array, v: Array) -> tuple[Array, Array]:
    """Better eigenpairs of the caller's matrix in the units of B, whose present vectors are `v`."""
    w, shift = enclosure.values, enclosure.shift
    values = w + shift
    vectors = normalise(scaled(enclosure.basis, enclosure.frame.diagonal[:, None]))
    if np.isrealobj(a):
        mirror(w, values, vectors)
    errors = backward_errors(a, None, values, vectors)
    stepped = (enclosure.step_terms <= _SHORT_STEP) & (errors <= stability_limit(len(a)))
    slight = abs(shift) <= EPSILON * np.linalg.norm(a)
    if np.isrealobj(a):
        first = np.flatnonzero(w.imag > 0)
        for taken in stepped, slight:
            taken[first + 1] = taken[first] = taken[first] & (values[first].imag > 0)
    if not keeps_traces(a, np.where(stepped | slight, values, w)):
        stepped &= slight
    return np.where(stepped | slight, values, w), np.where(stepped, vectors, v)
