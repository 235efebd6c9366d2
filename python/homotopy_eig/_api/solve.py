"""From NumPy input to a NumPy result: checks, stacks and precision."""

import math

import numpy as np

from .._backends.interface import Status
from .._certificate import FIELDS, Certificate
from .._input.operand import Operand, as_square, is_single, not_finite, require_finite, to_double
from .._result import EigResult, Info
from .._system.memory import require_memory
from .._system.threads import limit_blas_for
from .._types import AnyArray, Array
from .cold_path import finish_matrix, solve_matrix
from .options import Options
from .single import round_to_single


def solve(a: AnyArray, b: AnyArray | None, options: Options, homogeneous: bool) -> EigResult:
    a = as_square(a)
    shape = a.shape
    if b is not None:
        b = as_square(b, "b")
        shape = common_shape(a, b)
    native = b is None and options.backend.name == "native"
    require_memory(shape, options.left + options.right, options.certify, native)
    if 0 in shape:
        result = _blank(shape, options)
    elif b is None and options.method != "reference":
        result = solve_by_backend(to_double(a), options)
    else:
        result = _solve_one_by_one(a, b, shape, options)
    if is_single(a) and (b is None or is_single(b)):
        result = round_to_single(result, a)
    if (proof := result.certificate) is not None:
        proof.eigenvalues = proof.eigenvalues.copy()  # the caller may sort or scale w in place
    return result if options.right and not homogeneous else _select(result, options, homogeneous)


def common_shape(a: Array, b: Array) -> tuple[int, ...]:
    mismatch = f"a and b must have the same shape, but they have {a.shape} and {b.shape}"
    if a.shape[-1] != b.shape[-1]:
        raise ValueError(mismatch)
    try:
        return np.broadcast_shapes(a.shape, b.shape)
    except ValueError:
        raise ValueError(mismatch + ", which do not broadcast") from None


def solve_by_backend(a: Operand, options: Options) -> EigResult:
    """The backend takes the whole stack, and the cold path finishes what it leaves."""
    backend, values, shape = options.backend, a.values, a.values.shape
    lead = shape[:-2]
    if len(lead) > 1:
        values = values.reshape(-1, *shape[-2:])
    w, v, proof, steps, unfinished = backend.solve(
        values, options.left or options.right, options.certify, options.workers, options.seed
    )
    if len(lead) > 1:
        w, steps = w.reshape(shape[:-1]), np.reshape(steps, lead)
        v = None if v is None else v.reshape(shape)
        proof = proof and tuple(field.reshape(shape[:-1]) for field in proof)
    certificate = None if proof is None else Certificate(w, v, *proof)
    info = Info(backend.name, np.zeros(lead, dtype=bool) if lead else False, steps)
    if not unfinished and not options.left and a.error is None:
        return EigResult(w, v, None, certificate, info)

    status = {k: Status(code) for k, code in unfinished}
    if Status.NOT_FINITE in status.values():
        raise not_finite()
    result = EigResult(w, v, np.empty_like(v) if options.left else None, certificate, info)
    everywhere = options.left or (options.certify and a.error is not None)
    with limit_blas_for(shape[-1], options.workers):
        if not lead:
            return finish_matrix(a, result, status.get(0), options)
        for k in range(math.prod(lead)) if everywhere else status:
            index = tuple(map(int, np.unravel_index(k, lead)))
            part = finish_matrix(a.at(index), take_matrix(result, index), status.get(k), options)
            _put(result, index, part)
    return result


def _solve_one_by_one(
    a: Array, b: Array | None, shape: tuple[int, ...], options: Options
) -> EigResult:
    first, second = checked(a, "a", shape), None if b is None else checked(b, "b", shape)
    with limit_blas_for(shape[-1], options.workers):
        if len(shape) == 2:
            return solve_matrix(first, second, options)
        result = _blank(shape, options)
        for index in np.ndindex(shape[:-2]):
            _put(result, index, solve_matrix(first.at(index), second and second.at(index), options))
    return result


def checked(a: Array, name: str, shape: tuple[int, ...]) -> Operand:
    require_finite(a, name)
    return to_double(a, name).broadcast(shape)


def blank_certificate(w: Array, v: Array) -> Certificate:
    """Storage for the fields."""
    types = float, np.int64, bool, float, float, bool, float
    return Certificate(w, v, *(np.zeros(w.shape, dtype=dtype) for dtype in types))


def put_certificate(whole: Certificate, index: tuple[int, ...], part: Certificate) -> None:
    for name in FIELDS:
        getattr(whole, name)[index] = getattr(part, name)


def _blank(shape: tuple[int, ...], options: Options) -> EigResult:
    w, lead = np.zeros(shape[:-1], dtype=complex), shape[:-2]
    v = np.zeros(shape, dtype=complex) if options.left or options.right else None
    u = np.zeros(shape, dtype=complex) if options.left else None
    certificate = blank_certificate(w, v) if options.certify and v is not None else None
    counts = (np.zeros(lead, dtype=bool), np.zeros(lead, dtype=np.int64)) if lead else (False, 0)
    return EigResult(w, v, u, certificate, Info(options.backend.name, *counts))


def take_matrix(result: EigResult, index: tuple[int, ...]) -> EigResult:
    certificate = result.certificate
    if certificate is not None:
        certificate = Certificate(*(getattr(certificate, name)[index] for name in FIELDS))
    v = None if result.eigenvectors is None else result.eigenvectors[index]
    info = Info(result.info.backend, False, result.info.steps[index])
    return EigResult(result.eigenvalues[index], v, None, certificate, info)


def _put(result: EigResult, index: tuple[int, ...], part: EigResult) -> None:
    if result.certificate is not None and part.certificate is not None:
        shared = result.certificate.basis is result.eigenvectors
        if shared and not np.array_equal(part.certificate.basis, part.eigenvectors):
            result.certificate.basis = result.eigenvectors.copy()
        put_certificate(result.certificate, index, part.certificate)
    for name in ("eigenvalues", "eigenvectors", "left_eigenvectors"):
        if (whole := getattr(result, name)) is not None:
            whole[index] = getattr(part, name)
    result.info.rescued[index], result.info.steps[index] = part.info.rescued, part.info.steps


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
