"""The Python backend behind the interface of the backends."""

import numpy as np

from ..._certificate import FIELDS, Certificate, blank_certificate
from ..._input.operand import Operand
from ..._result import EigResult, Info
from ..._system.rounds_gate import RoundsGate
from ..._system.threads import limit_blas_for
from ..._types import Array
from ..interface import Request, Solved, Status, Stop
from .certificate.labels import NormBounds
from .certificate.transfer import with_pairs
from .driver.ladder import solve_problem
from .homotopy.context import Context
from .problem import Problem
from .result import Result, UnsolvedError, unproved_result
from .subnormals import cover_flushing


class PythonBackend:
    name = "python"

    def solve(self, a: Operand, b: Operand | None, request: Request) -> Solved:
        lead = a.shape[:-2]
        w = np.zeros(a.shape[:-1], dtype=complex)
        v, u = (_by_columns(a) if wanted else None for wanted in (request.vectors, request.left))
        certificate = blank_certificate(w.copy(), _by_columns(a)) if request.certify else None
        steps, rounds, stops = (np.full(lead, x, dtype=np.int64) for x in (0, 1, Stop.GOAL))
        unfinished, short = list[tuple[int, int]](), 0
        threads = limit_blas_for(a.shape[-1], request.workers)
        with threads, RoundsGate() as gate, np.errstate(all="ignore"):
            for k, index in enumerate(np.ndindex(lead)):
                problem, context = _problem_at(a, b, index), Context(request.seed, gate)
                try:
                    r = solve_problem(problem, request, context)
                except UnsolvedError as error:
                    unfinished.append((k, error.status))
                    continue
                finally:
                    steps[index] = context.steps
                w[index], rounds[index] = r.eigenvalues, r.rounds
                for target, part in (v, r.eigenvectors), (u, r.left_eigenvectors):
                    if target is not None:
                        target[index] = part
                if certificate is not None:
                    _put(certificate, index, r)
                if r.short:
                    stops[index], short = context.stop, short + r.short
                    unfinished.append((k, Status.WIDE))
        if certificate is not None and v is not None and np.array_equal(certificate.basis, v):
            certificate.basis = v
        counts = steps < 0, steps, rounds, stops
        info = Info(self.name, *(counts if lead else (x.item() for x in counts)))
        return Solved(EigResult(w, v, u, certificate, info), unfinished, short)

    def certify(self, a: Operand, b: Operand | None, w: Array, v: Array) -> Certificate:
        """The ladder starts from the pairs, and they are measured against what it proves."""
        certificate = blank_certificate(w.copy(), _by_columns(a))
        with limit_blas_for(a.shape[-1]), RoundsGate() as gate, np.errstate(all="ignore"):
            for index in np.ndindex(a.shape[:-2]):
                problem, given = _problem_at(a, b, index), (w[index], v[index])
                try:
                    own = solve_problem(problem, Request(stable=False), Context(0, gate), given)
                except UnsolvedError:
                    own = unproved_result(*given)
                _put(certificate, index, with_pairs(own, *given, NormBounds(problem.a)))
        return certificate


def _by_columns(like: Operand) -> Array:
    return np.zeros(like.shape, dtype=complex).swapaxes(-1, -2)


def _problem_at(a: Operand, b: Operand | None, index: tuple[int, ...]) -> Problem:
    def read(x: Operand) -> Operand:
        return cover_flushing(x.at(index).map(np.ascontiguousarray))

    return Problem(read(a), b and read(b)).without_zero_terms()


def _put(certificate: Certificate, index: tuple[int, ...], r: Result) -> None:
    for name in FIELDS:
        getattr(certificate, name)[index] = getattr(r, "basis_vectors" if name == "basis" else name)
