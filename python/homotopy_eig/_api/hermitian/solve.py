"""From NumPy input to the result of a Hermitian problem. See docs/hermitian.md."""

from dataclasses import replace

import numpy as np

from ..._input.operand import Operand, is_single
from ..._input.problem import as_problem
from ..._numerics.pairs import is_real
from ..._result import EigResult, from_parts, to_parts
from ..._system.memory import require_memory
from ..._system.threads import limit_blas_for
from ..._types import AnyArray
from ..options import Options
from ..single import round_to_single
from .ascending import solve_ascending
from .problem import Problem, require_indices
from .products import solve_product
from .stretch import stretch
from .subset import chosen_columns, drop_cut_bases, prove_indices, take_columns
from .triangle import cholesky, read_triangle

# Threads woken for a single smaller product save less than their spinning costs the next call.
_SERIAL_PRODUCT = 1500


def solve_hermitian(
    a: AnyArray, b: AnyArray | None, problem: Problem, options: Options
) -> EigResult:
    result = solve_whole(a, b, problem, options)
    if not problem.has_subset:
        return result
    columns = chosen_columns(problem, result.eigenvalues)
    return from_parts(take_columns(np, to_parts(result), columns), result.info.backend)


def solve_whole(
    a: AnyArray, b: AnyArray | None, problem: Problem, options: Options, *, single: bool = False
) -> EigResult:
    """All the pairs, with a certificate from which the subset can be taken."""
    given = as_problem(a, b)
    require_indices(problem, given.shape[-1])
    require_memory(given.shape, options.right, options.certify, native=False)
    single = single or is_single(*given.given)
    options = options.for_precision(single)._replace(definite=b is not None)
    first = read_triangle(given.given[0], problem.lower, "a")
    second = None if b is None else read_triangle(given.given[1], problem.lower, "b")
    result = _solve_in_double(first, second, problem.type, options)
    if problem.has_subset and result.certificate is not None:
        result.certificate = prove_indices(result.certificate)
    if single:
        result = round_to_single(result, first.values, second and second.values, options)
    result = _in_real_types(result, is_real(first.values, second and second.values))
    if problem.has_subset and result.certificate is not None:
        columns = chosen_columns(problem, result.eigenvalues)
        result.certificate = drop_cut_bases(result.certificate, columns)
    return result


def _solve_in_double(a: Operand, b: Operand | None, kind: int, options: Options) -> EigResult:
    if b is None or 0 in a.shape or 0 in b.shape:
        return solve_ascending(a, b, options)
    if kind != 1:
        with limit_blas_for(a.shape[-1], options.workers):
            return solve_product(a, b, kind, options)
    try:
        result = solve_ascending(a, b, options)
    except np.linalg.LinAlgError:
        cholesky(b.values)  # its error names the minor that is not definite
        raise
    if not options.right:
        return result
    with limit_blas_for(a.shape[-1], options.workers, _SERIAL_PRODUCT):
        return stretch(result, b.values)


def _in_real_types(result: EigResult, real_vectors: bool) -> EigResult:
    """The imaginary parts that this drops are 0."""
    v, proof = result.eigenvectors, result.certificate
    if v is not None and real_vectors:
        v = v.real.copy(order="K")
    if proof is not None:
        basis = proof.basis.real if real_vectors else proof.basis
        basis = v if proof.basis is result.eigenvectors else basis
        proof = replace(proof, eigenvalues=proof.eigenvalues.real.copy(), basis=basis)
    return EigResult(result.eigenvalues.real.copy(), v, None, proof, result.info)
