"""About the least singular value of A - z, by Lanczos's method on the inverse. It is no proof."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from .._api.eigh import homotopy_eigh
from .._numerics.pairs import EPSILON
from .._types import Array

_STEPS, _MOST_STARTS = 8, 40
_SETTLED = 2.0**-18  # a start that gains less leaves an error far below the margin's 0.1%
_LARGEST = 2.0**200  # of a solution, so that its square is in range


class Triple(NamedTuple):
    """(A - z) right = value left, for unit vectors."""

    value: float
    left: Array
    right: Array


def least_singular(a: Array, z: complex) -> Triple:
    """The entries of A are below 1."""
    shifted, rng = a - z * np.eye(len(a)), np.random.default_rng(0)
    start, noise = rng.standard_normal(len(a)) + 0j, EPSILON / len(a)
    while (found := _lanczos(shifted, start)) is None:
        # It is singular to far below rounding, and a neighbour's vector will do.
        shifted, noise = shifted + noise * rng.uniform(-1, 1, a.shape), 2 * noise
    return found


def _lanczos(m: Array, left: Array) -> Triple | None:
    factors, pivots, _ = lapack.zgetrf(m)

    def solve(x: Array, adjoint: bool = False) -> Array:
        return np.asarray(lapack.zgetrs(factors, pivots, x, trans=2 * adjoint)[0])

    value, steps = np.inf, min(_STEPS, len(m))
    for _ in range(_MOST_STARTS):
        basis, images = np.zeros((2, steps, len(m)), dtype=complex)
        for k in range(steps):
            basis[k] = left / np.linalg.norm(left)
            images[k] = solve(basis[k])
            if not (size := np.linalg.norm(images[k])) < _LARGEST:
                return None
            left = whole = solve(images[k] / size, adjoint=True)
            for _ in range(2):  # once is not enough where most of it cancels
                left = left - (basis.conj() @ left) @ basis
            if not np.linalg.norm(left) > EPSILON * np.linalg.norm(whole):
                break
        weights = homotopy_eigh(images.conj() @ images.T, certify=False).eigenvectors[:, -1]
        left = weights @ basis
        right = solve(left := left / np.linalg.norm(left))
        before, value = value, 1 / float(np.linalg.norm(right))
        if value > (1 - _SETTLED) * before:
            break
    return Triple(value, left, right * value)
