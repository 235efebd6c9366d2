"""The Python backend behind the interface of the backends."""

import functools
from dataclasses import replace

import numpy as np

from ..._certificate import FIELDS, Certificate, blank_certificate
from ..._input.operand import Operand
from ..._result import EigResult, Info
from ..._system.rounds_gate import RoundsGate
from ..._system.threads import limit_blas_for
from ..._types import Array
from ..interface import Request, Solved, Status, Stop
from .certificate.labels import NormBounds
from .certificate.some_pairs import with_some_pairs
from .certificate.transfer import with_pairs
from .driver.definite import solve_definite
from .driver.ladder import solve_problem
from .homotopy.context import Context
from .policy import is_singular_mass
from .problem import Problem, mirrored
from .publish.real_types import in_real_types
from .publish.single import round_to_single
from .result import Result, UnsolvedError, unproved_result
from .subnormals import cover_flushing


class PythonBackend:
    name = "python"

    def solve(self, a: Operand, b: Operand | None, request: Request) -> Solved:
        if (form := request.hermitian) is not None:
            read = functools.partial(mirrored, lower=form.lower)
            a, b = a.map(read), b and b.map(read)
        result, unfinished, short = self._solve_in_double(a, b, request)
        if request.single:
            result, lost = round_to_single(result, a.values, b and b.values, request)
            unfinished += [(int(k), Status.OUT_OF_RANGE) for k in np.flatnonzero(lost)]
        if form is not None:
            result = in_real_types(result, np.isrealobj(a.values))
        return Solved(result, unfinished, short)

    def _solve_in_double(self, a: Operand, b: Operand | None, request: Request) -> Solved:
        lead, form = a.shape[:-2], request.hermitian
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
                    r = (
                        solve_definite(problem, form, request, context)
                        if form
                        else solve_problem(problem, request, context)
                    )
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
                if is_singular_mass(r.least_mass, request.single):
                    unfinished.append((k, Status.NEARLY_SINGULAR))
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


def certify_some(whole: Certificate, a: Operand, w: Array, v: Array) -> Certificate:
    """Measures fewer pairs against the certificate of all, from either backend."""
    certificate = blank_certificate(w.copy(), v.copy())
    with np.errstate(all="ignore"):
        for index in np.ndindex(w.shape[:-1] if w.size else (0,)):
            fields = {name: getattr(whole, name)[index].copy() for name in FIELDS}
            own = unproved_result(fields.pop("eigenvalues") + 0j, fields.pop("basis") + 0j)
            norm = NormBounds(a.at(index))
            _put(
                certificate,
                index,
                with_some_pairs(replace(own, **fields), w[index], v[index], norm),
            )
    certificate._note_finite(np.isfinite(whole.eigenvalue_radius).all())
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
