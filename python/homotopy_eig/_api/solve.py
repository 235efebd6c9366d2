"""From NumPy input to a NumPy result: checks, stacks and precision."""

import numpy as np

from .._backends.interface import Status
from .._input.operand import Operand, is_single, not_finite, require_finite
from .._input.problem import as_problem, flatten
from .._result import EigResult
from .._system.memory import require_memory
from .._system.threads import limit_blas_for
from .._types import AnyArray
from .by_reference import solve_by_reference
from .options import Options
from .shortfall import warn_of_shortfall
from .single import round_to_single
from .stacks import blank_result, put_result, reshape_result
from .unfinished import finish


def solve(a: AnyArray, b: AnyArray | None, options: Options, homogeneous: bool) -> EigResult:
    """`a` and `b` may be operands already."""
    problem = as_problem(a, b)
    shape, single = problem.shape, is_single(*problem.given)
    native = options.backend.name == "native"
    require_memory(shape, options.left + options.right, options.certify, native and b is None)
    options = options.for_precision(single)
    if 0 in shape:
        result = blank_result(shape, options)
    else:
        first, second = problem.operands()
        stack = flatten(first), second and flatten(second)
        solver = _by_reference if options.method == "reference" else _by_backend
        result = reshape_result(solver(*stack, options), shape[:-2])
    if single:
        result = round_to_single(
            result, problem.given[0], None if b is None else problem.given[1], options
        )
    return result if options.right and not homogeneous else _select(result, options, homogeneous)


def _by_backend(a: Operand, b: Operand | None, options: Options) -> EigResult:
    result, unfinished, short = options.backend.solve(a, b, options.request())
    if not unfinished:
        return result
    status = {k: Status(code) for k, code in unfinished}
    if Status.NOT_FINITE in status.values():
        require_finite(a.values, "a")
        raise not_finite("b")
    if Status.NOT_DEFINITE in status.values():
        raise np.linalg.LinAlgError("b is not positive definite")
    with limit_blas_for(a.values.shape[-1], options.workers):
        for k in (k for k in status if status[k] is not Status.WIDE):
            if a.values.ndim == 2:
                result, count = finish(a, b, status[k], options)
            else:
                part, count = finish(a.at((k,)), b and b.at((k,)), status[k], options)
                put_result(result, k, part)
            short += count
    warn_of_shortfall(result, short, options)
    return result


def _by_reference(a: Operand, b: Operand | None, options: Options) -> EigResult:
    if b is not None:
        raise ValueError(
            'method="reference" takes no b: the paper has no algorithm for pencils. '
            "The default method solves them"
        )
    require_finite(a.values, "a")
    with limit_blas_for(a.values.shape[-1], options.workers):
        if a.values.ndim == 2:
            return solve_by_reference(a, options)
        result = blank_result(a.values.shape, options)
        for k in range(len(a.values)):
            put_result(result, k, solve_by_reference(a.at((k,)), options))
    return result


def _select(result: EigResult, options: Options, homogeneous: bool) -> EigResult:
    """Drops right vectors that were not asked for, and writes values as fractions if wanted."""
    w, v, certificate = result.eigenvalues, result.eigenvectors, result.certificate
    if homogeneous:
        finite = np.isfinite(w)
        w = np.stack([np.where(finite, w, np.isinf(w)), finite], axis=-2)
    if not options.right:
        v = None
        if certificate is not None:
            certificate.eigenvector_radius[...] = np.inf
            certificate.approximate_eigenpair[...] = False
    return EigResult(w, v, result.left_eigenvectors, certificate, result.info)
