"""Approximate inverses. Nothing is assumed of them: the proofs multiply back."""

from collections.abc import Callable

import numpy as np

from ...._types import Array
from .types import largest_part

Noise = Callable[..., Array]  # numbers in [-1, 1) of a given shape

_ATTEMPTS = 3
_LARGEST = 2.0**400


def approximate_inverse(v: Array) -> Array | None:
    """Each row solves y V = e_i, so Y V - I is small. None if that is not finite."""
    try:
        inverse: Array = np.linalg.inv(v.T).T
    except np.linalg.LinAlgError:
        return None
    return inverse if np.isfinite(inverse).all() else None


def any_inverse(x: Array, noise: Noise) -> Array | None:
    """Whatever the condition: if the matrix is singular, that of one within rounding of it."""
    for attempt in range(_ATTEMPTS):
        inverse = approximate_inverse(x)
        if inverse is not None and largest_part(inverse).max() < _LARGEST:
            return inverse
        x = x + largest_part(x).max(axis=0) * 2.0 ** (4 * attempt - 51) * noise(*x.shape)
    return None
