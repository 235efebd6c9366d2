"""From NumPy input to a NumPy result: checks, stacks and precision."""

import numpy as np

from .._backends.interface import Hermitian, Status
from .._backends.python.publish.real_types import in_real_types
from .._input.operand import Operand, is_single, not_finite, require_finite
from .._input.problem import as_problem, flatten
from .._result import EigResult
from .._system.memory import require_memory
from .._system.threads import limit_blas_for
from .._types import AnyArray, Array
from .by_reference import solve_by_reference
from .definiteness import hermitian_failure
from .options import Options
from .shortfall import warn_of_shortfall, warn_of_singular_mass
from .single import in_single, warn_of_range
from .stacks import blank_result, put_result, reshape_result
from .unfinished import finish


def solve(a: AnyArray, b: AnyArray | None, options: Options, homogeneous: bool) -> EigResult:
    """`a` and `b` may be operands already."""
    problem = as_problem(a, b)
    shape, single = problem.shape, options.single or is_single(*problem.given)
    native = options.backend.name == "native"
    require_memory(shape, options.left + options.right, options.certify, native and b is None)
    options = options.for_precision(single)._replace(single=single)
    if 0 in shape:
        result = _empty(problem.given, shape, options)
    else:
        first, second = problem.operands()
        stack = flatten(first), second and flatten(second)
        solver = _by_reference if options.method == "reference" else _by_backend
        result = reshape_result(solver(*stack, options), shape[:-2])
    return result if options.right and not homogeneous else _select(result, options, homogeneous)


def _empty(given: list[Array], shape: tuple[int, ...], options: Options) -> EigResult:
    result = blank_result(shape, options)
    result = in_single(result, given[0], None, options) if options.single else result
    is_real = all(x.dtype.kind != "c" for x in given)
    return result if options.hermitian is None else in_real_types(result, is_real)


def _by_backend(a: Operand, b: Operand | None, options: Options) -> EigResult:
    result, unfinished, short = options.backend.solve(a, b, options.request())
    if not unfinished:
        return result
    codes = {code for _, code in unfinished}
    failed = {
        k: Status(code) for k, code in unfinished if Status.WIDE < code <= Status.NOT_DEFINITE
    }
    if Status.NOT_FINITE in codes:
        require_finite(_read_part(a.values, options.hermitian), "a")
        raise not_finite("b")
    if failed and options.hermitian is not None:
        raise hermitian_failure(b, *min(failed.items()), options.hermitian, options.single)
    with limit_blas_for(a.values.shape[-1], options.workers):
        for k, status in failed.items():
            first, second = (a, b) if a.values.ndim == 2 else (a.at((k,)), b and b.at((k,)))
            part, count = finish(first, second, status, options)
            if options.single:
                part = in_single(part, first.values, second and second.values, options)
            if a.values.ndim == 2:
                result = part
            else:
                put_result(result, k, part)
            short += count
    warn_of_shortfall(result, short, options)
    if Status.NEARLY_SINGULAR in codes:
        warn_of_singular_mass(options)
    if Status.OUT_OF_RANGE in codes:
        warn_of_range()
    return result


def _read_part(a: Array, form: Hermitian | None) -> Array:
    return a if form is None else np.tril(a) if form.lower else np.triu(a)


def _by_reference(a: Operand, b: Operand | None, options: Options) -> EigResult:
    if b is not None:
        raise ValueError(
            'method="reference" takes no b: the paper has no algorithm for pencils. '
            "The default method solves them"
        )
    require_finite(a.values, "a")
    with limit_blas_for(a.values.shape[-1], options.workers):
        if a.values.ndim == 2:
            result = solve_by_reference(a, options)
        else:
            result = blank_result(a.values.shape, options)
            for k in range(len(a.values)):
                put_result(result, k, solve_by_reference(a.at((k,)), options))
    return in_single(result, a.values, None, options) if options.single else result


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
