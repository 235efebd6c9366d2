"""The cold path of one matrix or pencil: left vectors, the rescue, and the proof in Python."""

import numpy as np

from .._backends.interface import Status
from .._backends.python.certificate.search import improve, improve_and_prove, prove
from .._certificate import Certificate
from .._input.operand import Operand
from .._result import EigResult, Info
from .._types import Array
from .by_reference import solve_by_reference
from .left import left_vectors
from .options import Options
from .pencil import solve_pencil
from .rescue import rescue


def finish_matrix(
    a: Operand, found: EigResult, status: Status | None, options: Options
) -> EigResult:
    """Completes what the backend found."""
    if status is Status.UNSTABLE:
        return _rescued(a, None, found.info.steps, options)
    w, v, certificate = found.eigenvalues, found.eigenvectors, found.certificate
    if certificate is not None and a.error is not None and a.error.any():
        certificate = prove(a, None, w, v)  # the backend's is about the rounded matrix
    elif status is Status.LOOSE:
        certificate = prove(a, None, w, v, known=certificate)
    return _with_left(a, None, w, v, certificate, found.info.steps, options)


def solve_matrix(a: Operand, b: Operand | None, options: Options) -> EigResult:
    """Solves a problem that the backend does not take."""
    if options.method == "reference":
        return _by_reference(a, b, options)
    assert b is not None
    pairs, steps = solve_pencil(a.values, b.values, options)
    if pairs is None:
        return _rescued(a, b, steps, options)
    w, v = pairs
    certificate = None
    if options.certify:
        w, v, certificate = improve_and_prove(a, b, w, v)
    return _with_left(a, b, w, v, certificate, steps, options)


def _by_reference(a: Operand, b: Operand | None, options: Options) -> EigResult:
    if b is not None:
        raise ValueError(
            'method="reference" takes no b: the paper has no algorithm for pencils. '
            "The default method solves them"
        )
    w, v, steps, backend = solve_by_reference(a.values, options)
    certificate = None
    if options.certify:
        w, v, certificate = improve_and_prove(a, None, w, v)
    else:
        w, v = improve(a.values, None, w, v)  # values found apart need this to keep the trace
    result = _with_left(a, None, w, v, certificate, steps, options)
    result.info.backend = backend
    return result


def _with_left(
    a: Operand,
    b: Operand | None,
    w: Array,
    v: Array,
    certificate: Certificate | None,
    steps: int,
    options: Options,
) -> EigResult:
    u = None
    if options.left and (u := left_vectors(a.values, b and b.values, w, v, options)) is None:
        return _rescued(a, b, steps, options)
    return EigResult(w, v, u, certificate, Info(options.backend.name, False, steps))


def _rescued(a: Operand, b: Operand | None, steps: int, options: Options) -> EigResult:
    if options.method != "auto":
        cause = "the spectrum is defective or nearly so" + (", or the pencil singular" if b else "")
        raise np.linalg.LinAlgError(
            f"the homotopy reached no backward stable result: {cause}. "
            'method="auto" would finish with LAPACK'
        )
    w, v, u = rescue(a.values, b and b.values, options.left)
    certificate = None
    if options.certify and options.left:
        certificate = prove(a, b, w, v)  # moving the values would leave the left vectors behind
    elif options.certify:
        w, v, certificate = improve_and_prove(a, b, w, v)
    return EigResult(w, v, u, certificate, Info(options.backend.name, True, steps))
