"""Vectors of a definite pencil with v^H B v = 1. See docs/hermitian.md, "Lengths"."""

import numpy as np

from ...._numerics.pairs import EPSILON
from ...._numerics.product import multiply
from ...._numerics.rounding import UNIT_ROUNDOFF, up
from ...._types import Array
from ..linalg.types import largest_part
from ..result import Result


def stretch(r: Result, factors: Array) -> None:
    """Multiplies vectors of length 1, and their radii. Any multiple of an eigenvector is one, so
    the factors need no proof. A product errs by u of the length, or underflows."""
    r.eigenvectors, r.basis = r.eigenvectors * factors, r.basis * factors
    in_range = (factors > 2.0**-900) & (factors < 2.0**900)
    r.basis_radius, r.eigenvector_radius = (
        np.where(in_range, up(factors * (radius + 2 * UNIT_ROUNDOFF)), np.inf)
        for radius in (r.basis_radius, r.eigenvector_radius)
    )


def metric_factors(v: Array, b: Array) -> Array:
    """1 / sqrt(v^H B v) for each column, with no square that could leave the range."""
    sizes = (largest_part(v) * np.sqrt(b.diagonal().real)[:, None]).max(axis=0)
    x = v / sizes
    weights = (x.conj() * multiply(b, x)).real.sum(axis=0)
    # A B that is singular to rounding may give nothing positive.
    return np.asarray(1 / sizes / np.sqrt(np.fmax(weights, EPSILON)))
