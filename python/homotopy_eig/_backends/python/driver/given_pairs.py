"""Pairs from any solver, as a start in the coordinates of the proof. Nothing here needs a proof."""

import numpy as np

from ...._numerics.rounding import scaled
from ...._types import Array
from ..certificate.moebius import safe_reciprocal
from ..certificate.subspaces import Unscaling
from ..linalg.balance import balance
from ..linalg.block_triangular import block_triangular_form
from ..linalg.eigenpairs import Eigenpairs, Layout
from ..linalg.rescaling import Rescaling
from ..linalg.types import abs1
from ..prepare.coordinates import Coordinates, scaled_coordinates, similarity_scaling
from ..problem import Problem
from .first_pass import Start, has_hermitian_terms, pencil_quotient


def scaled_pairs(c: Coordinates, w: Array, v: Array) -> Eigenpairs | None:
    """From the caller's values, and vectors of any length. None if some pair has no place in these
    coordinates, or those of a real problem are not closed under conjugation."""
    z, pole = scaled(w, -c.exponent), c.moebius.pole
    if c.moebius.is_turned:
        z = np.where(
            np.isinf(z), c.moebius.infinity, (z if pole else 1) * safe_reciprocal(z - pole)
        )
    x, radius = Unscaling(-c.scaling.columns).publish(v, 0.0)
    if not ((abs1(z) < 2.0**50) & (radius < np.inf)).all():
        return None
    order = np.arange(len(z))
    if c.hermitian:
        z, order = z.real + 0j, np.argsort(z.real, kind="stable")
    elif c.scaled.is_real:  # the first of a pair stands for both
        order = np.repeat(order, 1 + np.sign(z.imag).astype(int))
    if len(order) != len(z):
        return None
    z = np.where(np.diff(order, prepend=-1) == 0, z[order].conj(), z[order])
    return Eigenpairs(z, Layout(z, c.scaled.is_real).store_vectors(x[:, order]))


def start_given(problem: Problem, rescaling: Rescaling | None, w: Array, v: Array) -> Start:
    if problem.b is not None:
        c, matrix = pencil_quotient(problem)
    else:
        a, hermitian = problem.a.values, has_hermitian_terms(problem.a)
        exponents = np.zeros(len(a), dtype=int) if rescaling is None else rescaling.exponents
        if rescaling is None and not hermitian:
            exponents = balance(a, block_triangular_form(a)).diagonal
        c = scaled_coordinates(problem, similarity_scaling(exponents))._replace(hermitian=hermitian)
        matrix = c.scaled.a.values
    return Start(c, matrix, None if matrix is None else scaled_pairs(c, w, v))
