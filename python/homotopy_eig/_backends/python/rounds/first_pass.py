"""The coordinates of a matrix or pencil, and the pairs in doubles that its rounds start from."""

from typing import NamedTuple

import numpy as np

from ...._input.operand import Operand
from ...._numerics.pairs import is_hermitian
from ...._numerics.rounding import scaled
from ...._types import Array
from ...interface import Status
from ..basis.long_basis import Basis, column_exponents
from ..homotopy.context import Context
from ..homotopy.hermitian.solve import solve_hermitian
from ..homotopy.solve import Solution, solve_general
from ..linalg.balance import Balanced, balance
from ..linalg.block_triangular import block_triangular_form
from ..linalg.cholesky import inverse_cholesky
from ..linalg.eigenpairs import Eigenpairs
from ..linalg.equilibrate import Scaling, rounded_exponents
from ..linalg.rescaling import Rescaling, find_rescaling, is_tied
from ..linalg.types import exponent_of, largest_part
from ..problem import Problem, sizes_of
from ..result import UnsolvedError
from .coordinates import (
    Coordinates,
    pencil_coordinates,
    scale_entries,
    scaled_coordinates,
    similarity_scaling,
)
from .regroup import solve_in_basis, solve_with_noise, unbalanced
from .round import first_basis

_ROUNDING = 2.0**-50
_HARMLESS, _HOPELESS = 12, 70  # bits of a row of Y


class Start(NamedTuple):
    coordinates: Coordinates
    matrix: Array | None  # has the eigenpairs of the turned problem; None if that is singular
    pairs: Eigenpairs | None  # None if the homotopy failed


def _has_hermitian_terms(a: Operand) -> bool:
    return all(map(is_hermitian, (a.values, *a.tails)))


def start_solved(problem: Problem, solution: Solution) -> Start:
    """From a first pass that has been made already, in the coordinates that it had."""
    b = solution.balanced
    c = scaled_coordinates(problem, similarity_scaling(b.diagonal))
    plain = Balanced(b.matrix, b.exponent - c.exponent, np.zeros_like(b.diagonal))
    c = c._replace(hermitian=_has_hermitian_terms(problem.a))
    return Start(c, c.scaled.a.values, unbalanced(solution._replace(balanced=plain)))


def start_matrix(
    problem: Problem, rescaling: Rescaling | None, vectors: bool, context: Context
) -> Start:
    if _has_hermitian_terms(problem.a):
        return start_solved(problem, solve_hermitian(problem.a.values, vectors, context))
    diagonal = np.zeros(problem.order, dtype=int) if rescaling is None else rescaling.exponents
    (a, _, _), exponent = scale_entries(Operand(problem.a.values), similarity_scaling(diagonal))
    if (solution := solve_general(a, vectors, context)) is None:
        diagonal = diagonal + balance(a, block_triangular_form(a)).diagonal
        c = scaled_coordinates(problem, similarity_scaling(diagonal))
        return Start(c, c.scaled.a.values, None)
    b = solution.balanced
    both = Balanced(b.matrix, b.exponent + exponent, b.diagonal + diagonal)
    return start_solved(problem, solution._replace(balanced=both))


def start_definite(problem: Problem, context: Context) -> Start:
    """With C^H B C = I the matrix is C^H A C."""
    assert problem.b is not None
    diagonal = problem.b.values.diagonal().real
    if not (diagonal > 0).all():
        raise UnsolvedError(Status.NOT_DEFINITE)
    exponents = rounded_exponents(np.frexp(diagonal)[1] / -2)
    c = scaled_coordinates(problem, Scaling(exponents, exponents))
    a, b = c.scaled
    root = b and inverse_cholesky(b.values)
    if root is None or (pairs := solve_in_basis(a.values, root, context)) is None:
        raise UnsolvedError(Status.NOT_DEFINITE)
    c = c._replace(hermitian=True, inverse_size=largest_part(root).max() ** 2)
    vectors = scaled(pairs.vectors, -column_exponents(pairs.vectors))
    return Start(c, a.values, pairs._replace(vectors=vectors))


def start_pencil(problem: Problem, context: Context) -> Start:
    """The matrix is B^-1 A, for the turned pencil."""
    c, inverse = pencil_coordinates(problem)
    if inverse is None or not c.inverse_size < 2.0**400:
        return Start(c, None, None)
    matrix = inverse @ c.turned.a.values
    solution = solve_general(matrix, True, context)
    return Start(c, matrix, solution and unbalanced(solution))


def has_doubtful_scaling(c: Coordinates) -> bool:
    """Whether the scaling of a pencil may have made its values ill-conditioned, or left them so."""
    a, b = c.scaled
    if b is None or c.hermitian:
        return False
    sizes = np.maximum(sizes_of(a), sizes_of(b))
    return not is_tied(sizes) if np.any(c.scaling) else find_rescaling(sizes) is not None


def starting_basis(start: Start, spoiled: bool, context: Context) -> Basis | None:
    """The basis of the first pass. If that is worse conditioned than errors of the size of
    rounding, or of the input's radius, would leave it, as when a Jordan block has equal vectors,
    the pass is made again with that much noise. `spoiled` says that it is known to be so."""
    c, matrix, pairs = start
    basis = pairs and first_basis(c, pairs, context)
    if c.hermitian or matrix is None:
        return basis
    norm, noise = np.linalg.norm(matrix), max(c.turned.uncertainty, _ROUNDING)
    if basis is not None and not spoiled:
        bits = basis.dual_exponents - exponent_of(c.inverse_size)
        gaps = abs(basis.values - basis.values[:, None])
        np.fill_diagonal(gaps, np.inf)
        gap = gaps.min(axis=1) / norm
        too_large = (bits >= _HARMLESS) & (np.ldexp(noise, bits) > 1e2 * gap)
        if not (too_large & ((noise > _ROUNDING) | (gap < 1e-10) | (bits > _HOPELESS))).any():
            return basis
    pairs = solve_with_noise(matrix, noise, context)
    return (pairs and first_basis(c, pairs, context)) or basis
