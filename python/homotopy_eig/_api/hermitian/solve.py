"""From NumPy input to the result of a Hermitian problem. See docs/hermitian.md."""

from dataclasses import replace

import numpy as np

from ..._input.operand import as_square, is_single, require_finite, to_double
from ..._input.problem import common_shape
from ..._result import EigResult, from_parts, to_parts
from ..._system.threads import limit_blas_for
from ..._types import AnyArray, Array
from ..options import Options
from ..single import round_to_single
from ..solve import solve
from .problem import Problem, require_indices
from .products import solve_product
from .stretch import adjoint, stretch
from .subset import chosen_columns, drop_cut_bases, prove_indices, take_columns
from .triangle import cholesky, from_triangle


def solve_hermitian(
    a: AnyArray, b: AnyArray | None, problem: Problem, options: Options
) -> EigResult:
    result = solve_whole(as_square(a), None if b is None else as_square(b, "b"), problem, options)
    if not problem.has_subset:
        return result
    columns = chosen_columns(problem, result.eigenvalues)
    return from_parts(take_columns(np, to_parts(result), columns), result.info.backend)


def solve_whole(
    a: Array, b: Array | None, problem: Problem, options: Options, *, single: bool = False
) -> EigResult:
    """All the pairs, with a certificate from which the subset can be taken."""
    shape = a.shape if b is None else common_shape(a, b)
    require_indices(problem, shape[-1])
    result = _solve_in_double(a, b, problem, options._replace(definite=True))
    if problem.has_subset and result.certificate is not None:
        result.certificate = prove_indices(result.certificate)
    if single or (is_single(a) and (b is None or is_single(b))):
        result = round_to_single(result, a)
    result = _in_real_types(result, a.dtype.kind != "c" and (b is None or b.dtype.kind != "c"))
    if problem.has_subset and result.certificate is not None:
        columns = chosen_columns(problem, result.eigenvalues)
        result.certificate = drop_cut_bases(result.certificate, columns)
    return result


def _solve_in_double(a: Array, b: Array | None, problem: Problem, options: Options) -> EigResult:
    first = from_triangle(to_double(a), problem.lower)
    if b is None:
        return solve(first, None, options, homogeneous=False)
    second = from_triangle(to_double(b, "b"), problem.lower)
    require_finite(first.values, "a")
    require_finite(second.values, "b")
    with limit_blas_for(a.shape[-1], options.workers):
        factor = cholesky(second.values)
        if problem.type != 1 and first.values.size and second.values.size:
            return solve_product(first, second, factor, problem.type, options)
    result = solve(first, second, options, homogeneous=False)
    if result.eigenvectors is None:
        return result
    return stretch(result, adjoint(factor) @ result.eigenvectors)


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
