"""Encloses one simple eigenvalue of every matrix in a box, whatever the other values do.

With c u = 0, the pair (w + mu, x + u) of A + Delta solves

    M (u, mu) = (-(A - w B) x - Delta (x + u) + mu B u, 0),   M = [A - w B, -B x; c, 0].

The inverse of M holds the reduced resolvent and the left vector. See docs/questions-proof.md,
"One simple value".
"""

from typing import NamedTuple

import numpy as np

from ...._numerics.rounding import UNIT_ROUNDOFF, product_error
from ...._types import Array
from ..linalg.inverse import approximate_inverse
from .box import Box, covered

_INFLATION = 1 + 2.0**-7  # lets the iteration overshoot its fixed point, and so end
_MOST_STEPS = 200  # enough for a contraction by 0.98
_SHRINKING_STEPS = 3  # take back most of the inflation


class Majorant(NamedTuple):
    """If |mu| <= r, then s = |(u, mu)| has s <= first + (linear + r drift) s."""

    first: Array
    linear: Array
    drift: Array

    def remainder(self, s: Array, r: float) -> Array:
        return covered(self.linear @ s + r * covered(self.drift @ s))

    def enclose(self, reach: float) -> Array | None:
        """s, if exactly one eigenvalue is within max(reach, s[-1]) of w. It is then within s[-1],
        and has a vector within s[:-1] of x."""
        s = self.first
        for _ in range(_MOST_STEPS):
            s = s * _INFLATION
            image = covered(self.first + self.remainder(s, max(s[-1], reach)))
            if (image < s).all():
                for _ in range(_SHRINKING_STEPS):
                    image = covered(self.first + self.remainder(image, image[-1]))
                return image
            if not image[-1] * self.drift.diagonal().max() < 1:  # no contraction, now or later
                break
            s = image
        return None


class Bordered(NamedTuple):
    majorant: Majorant
    inverse: Array  # X without its last column. Its last row is a left vector.
    x: Array

    def widened(self, moves: Array) -> Majorant:
        """For entries that are uncertain by a further R, where moves >= |X| R."""
        first, linear, drift = self.majorant
        first = covered(first + moves @ abs(self.x))
        return Majorant(first, covered(linear + _padded(moves)), drift)


def _padded(x: Array) -> Array:
    """With a column of zeros for mu."""
    return np.column_stack([x, np.zeros(len(x))])


def bordered_system(box: Box, w: complex, x: Array) -> Bordered | None:
    """For a pair in the box's coordinates. None if the bordered matrix is singular."""
    n, a, gamma = len(x), box.a.centre, product_error(len(x) + 1)
    if w.imag == 0 and not x.imag.any():
        w, x = w.real, x.real
    b, b_error = (np.eye(n), np.zeros((n, n))) if box.b is None else box.b[:2]
    shifted, b_spread = a - w * b, covered(b_error + gamma * abs(b))
    m = np.block([[shifted, -(b @ x)[:, None]], [x.conj(), 0]])
    if (inverse := approximate_inverse(m)) is None:
        return None
    # With c = y^H B the first rows become the reduced resolvent, and mu B u does not move mu.
    m[n, :n] = -(inverse[n, :n] @ b)
    inverse[:n, :n] -= np.outer(x, m[n, :n] @ inverse[:n, :n])
    inverse[:n, n] = x
    size = abs(inverse)
    drift = size[:, :n].copy() if box.b is None else abs(inverse[:, :n] @ b)
    drift[n] = 0
    if box.b is not None:
        drift += size[:, :n] @ b_spread
    # How far M is from its computed self, and what a product with it loses.
    spread = gamma * abs(m)
    spread[:n, :n] += box.a.error + abs(w) * (b_error + 4 * UNIT_ROUNDOFF * abs(b))
    spread[:n, n] += b_spread @ abs(x)
    spread, residual = covered(spread), shifted @ x
    lost = covered(spread[:n, :n] @ abs(x) + gamma * abs(residual))
    first = abs(inverse[:, :n] @ residual) + size[:, :n] @ lost
    linear = abs(np.eye(n + 1) - inverse @ m) + size @ spread
    majorant = Majorant(covered(first), covered(linear), _padded(covered(drift)))
    return Bordered(majorant, inverse[:, :n], x)
