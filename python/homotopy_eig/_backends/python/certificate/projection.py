"""A definite pencil in the basis V of its approximate eigenvectors: (G W + E, G), with G = V^H B V
near I. See docs/hermitian.md, "The projection"."""

from typing import NamedTuple

import numpy as np

from ...._numerics.pairs import EPSILON
from ...._numerics.rounding import norm_above, product_error, up
from ...._types import Array
from ..linalg.types import adjoint
from ..problem import Problem
from .residual import enclose_residual


class Projection(NamedTuple):
    coupling: Array  # E~
    skew: Array  # G~ - I
    error: Array  # at least the norm of each column of E - E~
    size: Array  # and of E
    defect: float  # alpha: at least the 2-norm of G - I
    noise: Array  # about the rounding errors of G~, which only choose the step

    def are_close(self, w: Array, limit: float) -> Array:
        """Whether Newton's step between two pairs is longer than `limit`, in either direction."""
        sizes = abs(self.coupling)
        return np.asarray(~(np.maximum(sizes, sizes.T) < limit * abs(w - w[:, None])))

    def newton_steps(self, w: Array) -> Array:
        """For values that are not close. With exact numbers they have the Hermitian part
        (I - G) / 2, which restores the orthogonality. Where the errors of E would spoil that by
        more than those of G, it is imposed."""
        distance = w - w[:, None]
        imposed = ((self.coupling + adjoint(self.coupling)) / distance - self.skew) / 2
        is_far = EPSILON * abs(distance) > self.error + self.error[:, None]
        plain = self.coupling / distance
        return np.asarray(np.where(is_far | (abs(plain - imposed) <= self.noise), plain, imposed))


def project(problem: Problem, w: Array, v: Array) -> Projection | None:
    """None unless alpha < 1/2, which proves that B is positive definite."""
    r, gamma, norm = (
        enclose_residual(problem.a, w, v, problem.b),
        product_error(len(v)),
        norm_above(v),
    )
    skew, coupling = adjoint(v) @ r.images - np.eye(len(v)), adjoint(v) @ r.centre
    unseen = norm * (gamma * norm_above(r.images) + norm_above(r.image_error))
    if not (defect := up(norm_above(skew) + unseen)) < 0.5:
        return None
    spectral = np.sqrt(1 + defect) if problem.b is None else norm
    error = up(spectral * r.error + gamma * norm * norm_above(r.centre, 0))
    noise = EPSILON * np.outer(norm_above(v, 0), norm_above(r.images, 0))
    return Projection(
        coupling, skew, error, up(norm_above(coupling, 0) + error), defect, noise + noise.T
    )
