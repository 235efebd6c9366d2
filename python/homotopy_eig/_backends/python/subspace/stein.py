"""Proves that a pencil has no eigenvalue on the unit circle, by Stein's inequality.
See docs/questions-proof.md, "The margin in norm"."""

import numpy as np

from ...._numerics.rounding import norm_above, product_error
from ...._types import Array
from ..linalg.cholesky import inverse_cholesky
from ..linalg.inverse import approximate_inverse
from ..linalg.spectral_norm import spectral_norm_above
from ..linalg.types import adjoint
from ..uncertain.box import covered

_SQUARINGS = 24  # a pencil that needs more has an S too large for the test


def squared(top: Array, bottom: Array) -> tuple[Array, Array]:
    """A pencil whose bottom^-1 top is the square of this one's. Nothing is inverted."""
    n, q = len(top), np.linalg.qr(np.vstack([bottom, -top]), mode="complete").Q
    return adjoint(q[:n, n:]) @ top, adjoint(q[n:, n:]) @ bottom


def avoids_circle(a: Array, b: Array) -> bool:
    """If G = B S B^H - A S A^H is definite, no y has y^H A = z y^H B with |z| = 1."""
    n, top, bottom = len(a), a, b
    for _ in range(_SQUARINGS):
        top, bottom = squared(top, bottom)
    if (x := approximate_inverse(top + bottom)) is None:
        return False
    # The mean of the resolvent's square on the circle, with the sign of each side (Malyshev).
    s = x @ (bottom - top) @ x @ adjoint(x)
    s = (s + adjoint(s)) / 2
    g = b @ s @ adjoint(b) - a @ s @ adjoint(a)
    if (c := inverse_cholesky(g)) is None:
        return False
    gamma, size = product_error(n), abs(s)
    terms = abs(b) @ size @ abs(b).T + abs(a) @ size @ abs(a).T
    lost = spectral_norm_above(covered(3 * gamma * terms)) * np.square(spectral_norm_above(c))
    lost += 3 * gamma * norm_above(abs(c).T @ abs(g) @ abs(c))
    return bool(covered(norm_above(adjoint(c) @ g @ c - np.eye(n)) + lost) < 0.5)
