"""The Python backend behind the interface of the backends."""

import numpy as np

from ..._certificate import FIELDS, Certificate, blank_certificate
from ..._input.operand import Operand
from ..._numerics.pairs import is_hermitian
from ..._numerics.rounding import up
from ..._result import EigResult, Info
from ..._system.threads import limit_blas_for
from ..._types import Array
from ..interface import Request, Solved, Status
from .certificate.search import improve_and_prove, prove
from .homotopy.context import Context
from .homotopy.hermitian.solve import solve_hermitian
from .homotopy.solve import solve_general
from .left import left_vectors
from .pencil import solve_pencil
from .publish import publish_proved, publish_values, publish_vectors


class PythonBackend:
    name = "python"

    def solve(self, a: Operand, b: Operand | None, request: Request) -> Solved:
        lead = a.shape[:-2]
        w = np.zeros(a.shape[:-1], dtype=complex)
        v, u, basis = (np.zeros(a.shape, dtype=complex).swapaxes(-1, -2) for _ in range(3))
        certificate = blank_certificate(w.copy(), basis)
        steps, unfinished = np.zeros(lead, dtype=np.int64), list[tuple[int, int]]()
        with limit_blas_for(a.shape[-1], request.workers), np.errstate(all="ignore"):
            for k, index in enumerate(np.ndindex(lead)):
                context = Context(request.seed)
                found = _solve(_rounded(a.at(index)), b and _rounded(b.at(index)), request, context)
                steps[index] = context.steps
                if isinstance(found, Status):
                    unfinished.append((k, found))
                    continue
                w[index], v[index], u[index] = found[:3]
                _put(certificate, index, found[3])
        if np.array_equal(basis, v):
            certificate.basis = v
        counts = (steps < 0, steps, np.ones_like(steps)) if lead else (False, int(steps), 1)
        vectors = v if request.vectors else None, u if request.left else None
        proof = certificate if request.certify else None
        return Solved(EigResult(w, *vectors, proof, Info(self.name, *counts)), unfinished)

    def certify(self, a: Operand, b: Operand | None, w: Array, v: Array) -> Certificate:
        certificate = blank_certificate(w.copy(), v.copy())
        with limit_blas_for(a.shape[-1]):
            for index in np.ndindex(a.shape[:-2]):
                operands = _rounded(a.at(index)), b and _rounded(b.at(index))
                _put(certificate, index, prove(*operands, w[index], v[index]))
        return certificate


def _put(whole: Certificate, index: tuple[int, ...], part: Certificate | None) -> None:
    for name in FIELDS if part is not None else ():
        getattr(whole, name)[index] = getattr(part, name)


def _rounded(a: Operand) -> Operand:
    terms = [abs(tail) for tail in a.tails] + ([] if a.error is None else [a.error])
    error = up(sum(terms), floor=0) if any(term.any() for term in terms) else None
    return Operand(np.ascontiguousarray(a.values), error)


def _solve(
    a: Operand, b: Operand | None, request: Request, context: Context
) -> Status | tuple[Array, Array | int, Array | int, Certificate | None]:
    if not all(np.isfinite(x.values).all() for x in (a, b) if x is not None):
        return Status.NOT_FINITE
    certificate = None
    if b is not None:
        if (pairs := solve_pencil(a.values, b.values, context)) is None:
            return Status.UNSTABLE
        w, v = pairs
        if request.certify:
            w, v, certificate = improve_and_prove(a, b, w, v)
    else:
        hermitian = is_hermitian(a.values)
        solver = solve_hermitian if hermitian else solve_general
        if (solution := solver(a.values, request.vectors, context)) is None:
            return Status.UNSTABLE
        if not request.vectors:
            return publish_values(solution), 0, 0, None
        if request.certify:
            certificate, loose = publish_proved(a.values, solution, hermitian)
            w, v = certificate.eigenvalues, certificate.basis
            if loose or a.error is not None:
                certificate = prove(a, None, w, v, certificate if a.error is None else None)
        else:
            w, v = publish_values(solution), publish_vectors(solution)
    u = left_vectors(a.values, b and b.values, w, v, context) if request.left else 0
    return Status.UNSTABLE if u is None else (w, v, u, certificate)
