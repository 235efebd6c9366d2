"""The coordinates of a matrix or pencil, and the pairs in doubles that its proofs start from."""

from typing import NamedTuple

import numpy as np

from ...._input.operand import Operand
from ...._numerics.pairs import is_hermitian
from ...._numerics.rounding import scaled
from ...._types import Array
from ...interface import Status
from ..certificate.subspaces import Unscaling
from ..homotopy.context import Context
from ..homotopy.hermitian.solve import solve_hermitian
from ..homotopy.solve import is_stable_without_balancing, needs_balancing, solve_general
from ..linalg.balance import balance
from ..linalg.block_triangular import block_triangular_form
from ..linalg.cholesky import inverse_cholesky
from ..linalg.eigenpairs import Eigenpairs, Layout
from ..linalg.equilibrate import Scaling
from ..linalg.rescaling import Rescaling, find_rescaling, is_tied
from ..linalg.types import largest_part
from ..policy import may_have_lost_digits
from ..prepare.coordinates import (
    Coordinates,
    mass_levels,
    pencil_coordinates,
    scale_entries,
    scaled_coordinates,
    similarity_scaling,
)
from ..problem import Problem, sizes_of
from ..publish.values import overflowed, publish_columns
from ..refinement.regroup import solve_in_basis, unbalanced
from ..result import Result, UnsolvedError, unproved_result


class Start(NamedTuple):
    coordinates: Coordinates
    matrix: Array | None  # has the eigenpairs of the turned problem; None if that is singular
    pairs: Eigenpairs | None  # None if the homotopy failed
    is_stable: bool = False  # the pairs are known to be backward stable for the caller's matrix


def has_hermitian_terms(a: Operand) -> bool:
    return all(map(is_hermitian, (a.values, *a.tails)))


def start_matrix(
    problem: Problem, rescaling: Rescaling | None, vectors: bool, context: Context
) -> Start:
    a, exponent, diagonal = problem.a.values, 0, np.zeros(problem.order, dtype=int)
    if rescaling is not None:
        diagonal = rescaling.exponents
        (a, _, _), exponent = scale_entries(Operand(a), similarity_scaling(diagonal))
    hermitian = has_hermitian_terms(problem.a)
    solution = (solve_hermitian if hermitian else solve_general)(a, vectors, context)
    b = balance(a, block_triangular_form(a)) if solution is None else solution.balanced
    c = scaled_coordinates(problem, similarity_scaling(diagonal + b.diagonal))
    c = c._replace(hermitian=hermitian)
    if solution is None:
        return Start(c, c.scaled.a.values, None)
    w, v = scaled(solution.values + 0j, b.exponent + exponent - c.exponent), solution.vectors
    v = a[:0] if v is None else Layout(solution.values, problem.is_real).store_vectors(v)
    is_stable = (
        rescaling is None
        and problem.is_plain
        and (not needs_balancing(a, b) or is_stable_without_balancing(a, solution))
    )
    return Start(c, c.scaled.a.values, Eigenpairs(w, v), is_stable)


def start_definite(problem: Problem, context: Context) -> Start:
    """With C^H B C = I the matrix is C^H A C."""
    assert problem.b is not None
    exponents = mass_levels(problem.b.values)
    c = scaled_coordinates(problem, Scaling(exponents, exponents))
    a, b = c.scaled
    root = b and inverse_cholesky(b.values)
    if root is None or (pairs := solve_in_basis(a.values, root, context)) is None:
        raise UnsolvedError(Status.NOT_DEFINITE)
    c = c._replace(hermitian=True, inverse_size=largest_part(root).max() ** 2)
    return Start(c._replace(least_mass=float(np.linalg.norm(root)) ** -2), a.values, pairs)


def pencil_quotient(problem: Problem) -> tuple[Coordinates, Array | None]:
    """The coordinates, and B^-1 A for the turned pencil unless that is singular."""
    c, inverse = pencil_coordinates(problem)
    is_singular = inverse is None or not c.inverse_size < 2.0**400
    return c, None if is_singular else inverse @ c.turned.a.values


def first_pass(
    problem: Problem, definite: bool, rescaling: Rescaling | None, vectors: bool, context: Context
) -> Start:
    if problem.b is None:
        return start_matrix(problem, rescaling, vectors, context)
    if definite:
        return start_definite(problem, context)
    c, matrix = pencil_quotient(problem)
    solution = None if matrix is None else solve_general(matrix, True, context)
    return Start(c, matrix, solution and unbalanced(solution))


def _has_doubtful_scaling(c: Coordinates) -> bool:
    """Whether the scaling of a pencil may have made its values ill-conditioned, or left them so."""
    a, b = c.scaled
    if b is None or c.hermitian:
        return False
    sizes = np.maximum(sizes_of(a), sizes_of(b))
    return not is_tied(sizes) if np.any(c.scaling) else find_rescaling(sizes) is not None


def is_in_doubt(c: Coordinates, values: Array) -> bool:
    """Whether these values of one pass may be less right than LAPACK's."""
    if c.moebius.is_turned or not c.keeps_all_digits:
        return True
    return may_have_lost_digits(c.scaled.a.values, values) or _has_doubtful_scaling(c)


def unproved(c: Coordinates, pairs: Eigenpairs, left: bool) -> Result:
    """The caller's numbers. Left vectors are zeros, for the repair."""
    layout = Layout(pairs.values, c.scaled.is_real)
    w = layout.mirrored(scaled(c.moebius(pairs.values), c.exponent))
    r = unproved_result(np.where(np.isfinite(w), w, overflowed(w, c)))
    if len(pairs.vectors):
        d = Unscaling(c.scaling.columns)
        r.eigenvectors = publish_columns(pairs.vectors, layout, d, np.zeros(len(w)))[0]
    if left:
        r.left_eigenvectors = np.zeros_like(r.eigenvectors)
    return r
