"""Proves the invariant subspace of the eigenvalues inside the unit circle, with no eigenvectors.
See docs/questions-proof.md, "Without eigenvectors"."""

import math

import numpy as np

from ...._numerics.rounding import norm_above, product_error, up
from ...._types import Array
from ..linalg.inverse import approximate_inverse
from ..linalg.spectral_norm import spectral_norm_above
from ..linalg.types import adjoint
from ..uncertain.box import covered
from .span import orthonormal_defect

_MOST_DOUBLINGS = 60  # 2^60 terms: a slower series has a sum beyond the reach of doubles
_NEGLIGIBLE = 2.0**-6  # a power of this norm leaves next to nothing of the series


def quotient(
    top: Array, bottom: Array, top_error: float, bottom_error: float
) -> tuple[Array, float]:
    """About bottom^-1 top, and at least its error in norm if theirs are at most these."""
    if (y := approximate_inverse(bottom)) is None:
        return top, math.inf
    n, m = len(y), y @ top
    m += y @ (top - bottom @ m)
    gamma, size = product_error(n), spectral_norm_above(y)
    alpha = covered(
        norm_above(np.eye(n) - y @ bottom)
        + gamma * norm_above(abs(y) @ abs(bottom))
        + size * bottom_error
    )
    residual = norm_above(top - bottom @ m) + gamma * norm_above(abs(bottom) @ abs(m))
    error = covered(
        size * covered(residual + top_error + bottom_error * spectral_norm_above(m)) / (1 - alpha)
    )
    return m, float(error) if alpha < 0.5 else math.inf


def _energy(t: Array, error: float) -> float:
    """At least the norm of the sum of (T^H)^j T^j, for every T within this error.

    If P = F^H F has P - T^H P T >= (1 - r) I, the sum is at most P / (1 - r).
    """
    k, p, power = len(t), np.eye(len(t)), t
    for _ in range(_MOST_DOUBLINGS):
        p, power = p + adjoint(power) @ p @ power, power @ power
        if not _NEGLIGIBLE < np.linalg.norm(power) < math.inf:
            break
    try:
        f = adjoint(np.linalg.cholesky(p))
    except np.linalg.LinAlgError:
        return math.inf
    g, gamma, size = f @ t, product_error(k), spectral_norm_above(f)
    moved = covered(size * error + gamma * norm_above(abs(f) @ abs(t)))  # F T is this near G
    rest = norm_above(adjoint(f) @ f - adjoint(g) @ g - np.eye(k))
    rounding = gamma * (norm_above(f) ** 2 + norm_above(g) ** 2)
    r = covered(rest + rounding + moved * (2 * spectral_norm_above(g) + moved))
    return float(up(np.square(size) / (1 - r))) if r < 0.5 else math.inf


def _inverse_energy(t: Array, error: float) -> float:
    """The same for the sum of T^-j (T^-j)^H, from j = 1."""
    inverse, error = quotient(np.eye(len(t)), t, 0, error)
    if not error < math.inf:
        return math.inf
    return float(
        up(np.square(spectral_norm_above(inverse) + error) * _energy(adjoint(inverse), error))
    )


@np.errstate(all="ignore")
def graph_radius(m: Array, error: float, q: Array, k: int) -> float:
    """Q is square and about unitary. Every matrix within `error` of M has k eigenvalues inside the
    unit circle and the others outside. Their subspace has the basis Q [I; X]. This bounds |X|, and
    is inf if any of that is not proved."""
    gamma, defect = product_error(len(m)), orthonormal_defect(q)
    if not defect < 0.5:
        return math.inf
    t = adjoint(q) @ (image := m @ q)
    residual = norm_above(image - q @ t) + gamma * norm_above(abs(m) @ abs(q) + abs(q) @ abs(t))
    error = float(covered((residual + error * (1 + defect)) / (1 - defect)))  # of T for Q^-1 M Q
    below, above = (up(spectral_norm_above(x) + error) for x in (t[k:, :k], t[:k, k:]))

    def inverse_separation(error: float) -> float:
        """By the series for T22 X - X T11 = C. It is finite only if the circle parts the blocks."""
        return float(up(np.sqrt(_energy(t[:k, :k], error) * _inverse_energy(t[k:, k:], error))))

    # Stewart's theorem. The blocks then become T11 + T12 X and T22 - X T12.
    s = inverse_separation(error)
    radius = up(2 * s * below)
    if up(2 * s * above * radius) < 1 and inverse_separation(up(error + above * radius)) < math.inf:
        return float(radius)
    return math.inf
