"""Discs that hold no eigenvalue of any matrix in a box (Bauer and Skeel).
See docs/questions-proof.md, "Free discs".

With any X, the matrix X (A + Delta - (z + mu) B) is invertible if

    rho(|I - X (A - z B)| + |X| (|Delta| + |mu| |B|)) < 1.
"""

from typing import NamedTuple

import numpy as np

from ...._numerics.rounding import product_error
from ...._types import Array
from ..linalg.inverse import approximate_inverse
from .box import Box, covered

SLACK = 2.0**-9  # keeps a spectral radius clear of 1, so that rounding cannot spoil its test


class Resolvent(NamedTuple):
    size: Array  # |X|
    fixed: Array  # the terms without mu, for the box's own errors
    drift: Array  # at least |X| |B|

    def within(self, reach: float) -> Array:
        return covered(self.fixed + reach * self.drift)


def resolvent_at(box: Box, z: complex) -> Resolvent | None:
    n, z = len(box.a.centre), z if z.imag else z.real
    b, b_error = (np.eye(n), 0) if box.b is None else box.b[:2]
    shifted, gamma = box.a.centre - z * b, product_error(n)
    if (inverse := approximate_inverse(shifted)) is None:
        return None
    size, spread = abs(inverse), box.a.error + gamma * abs(shifted)
    if box.b is not None:
        spread += abs(z) * (b_error + gamma * abs(b))
    fixed = covered(abs(np.eye(n) - inverse @ shifted) + size @ covered(spread))
    return Resolvent(size, fixed, size if box.b is None else covered(size @ (abs(b) + b_error)))


def contracts(k: Array) -> bool:
    """Whether a nonnegative K is proved to have rho(K) < 1, by an s > 0 with K s < s."""
    try:
        s = np.linalg.solve((1 - SLACK) * np.eye(len(k)) - k, np.ones(len(k)))
    except np.linalg.LinAlgError:
        return False
    return bool((s > 0).all() and (covered(k @ s) < s).all())
