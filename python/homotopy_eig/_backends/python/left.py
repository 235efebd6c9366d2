"""Left eigenvectors, u^H A = w u^H B, for eigenvalues and right vectors that are known."""

import numpy as np
import scipy.linalg

from ..._numerics.pairs import (
    EPSILON,
    backward_errors,
    is_hermitian,
    is_real,
    mirror,
    normalise,
    stability_limit,
    unit_scale,
)
from ..._numerics.rounding import scaled
from ..._types import Array
from .homotopy.context import Context
from .homotopy.solve import solve_vectors
from .publish import publish_vectors

_BUDGET = 1e11  # multiply-adds for Newton steps on a pencil, where each takes a dense LU


@np.errstate(all="ignore")
def left_vectors(a: Array, b: Array | None, w: Array, v: Array, context: Context) -> Array | None:
    """None if they are not backward stable."""
    if b is None and is_hermitian(a):
        return v.copy()
    u = _dual_basis(a, b, w, v)
    unstable = _unstable(a, b, w, u)
    if unstable.any() and b is None:
        found = solve_vectors(np.ascontiguousarray(a.T), w, context)
        if found is None:
            return None
        u = publish_vectors(found).conj()
    elif b is not None and len(np.unique(w[unstable])) * len(a) ** 3 <= _BUDGET:
        for value in np.unique(w[unstable]):
            columns = np.flatnonzero(unstable & (w == value))
            u[:, columns] = _newton_step(a, b, value, len(columns), context.seed)
    if is_real(a, b):
        mirror(w, u)
    return None if _unstable(a, b, w, u).any() else u + 0.0


def _unstable(a: Array, b: Array | None, w: Array, u: Array) -> Array:
    return ~(
        backward_errors(a.T, None if b is None else b.T, w, u.conj()) <= stability_limit(len(a))
    )


def _dual_basis(a: Array, b: Array | None, w: Array, v: Array) -> Array:
    """The rows of (B V)^-1. A v is parallel to B v, and stands for it where w is large."""
    if b is not None:
        (a, a_exponent), (b, b_exponent) = unit_scale(a), unit_scale(b)
        v = np.where(abs(scaled(w, b_exponent - a_exponent)) <= 1, b @ v, a @ v)
    try:
        return normalise(np.linalg.inv(v).conj().T)
    except np.linalg.LinAlgError:
        return np.full_like(v, np.nan)


def _newton_step(a: Array, b: Array, w: complex, count: int, seed: int) -> Array:
    """From random vectors, by a pivoted QR of (A - w B)^H whose smallest pivots are raised."""
    (a, a_exponent), (b, b_exponent) = unit_scale(a), unit_scale(b)
    z = complex(scaled(np.array([w]), b_exponent - a_exponent)[0])
    shifted = b if np.isinf(z) else (a - (z if z.imag else z.real) * b) / max(abs(z), 1)
    _, r, order = scipy.linalg.qr(shifted.conj().T, pivoting=True, check_finite=False)
    np.fill_diagonal(r, np.where(np.abs(r.diagonal()) < EPSILON, EPSILON, r.diagonal()))
    start = np.random.default_rng(seed).standard_normal((len(a), count))
    return normalise(scipy.linalg.solve_triangular(r, start, check_finite=False)[np.argsort(order)])
