"""The fallback behind the interface of the backends."""

import numpy as np

from ..._numerics.pairs import is_hermitian
from ..._system.threads import limit_blas_for
from ..._types import Array
from ..interface import Solved, Status
from .homotopy.context import Context
from .homotopy.hermitian.solve import solve_hermitian
from .homotopy.solve import solve_general, solve_vectors
from .publish import publish_proved, publish_values, publish_vectors

_FIELDS = {
    "eigenvalue_radius": np.float64,
    "cluster": np.int64,
    "certified": np.bool_,
    "eigenvector_radius": np.float64,
    "condition": np.float64,
    "approximate_eigenpair": np.bool_,
    "basis_radius": np.float64,
}


class PythonBackend:
    name = "python"

    def solve(
        self, a: Array, vectors: bool, certify: bool, workers: int | None, seed: int
    ) -> Solved:
        w = np.zeros(a.shape[:-1], dtype=complex)
        v = np.zeros(a.shape, dtype=complex).swapaxes(-1, -2) if vectors else None
        fields: tuple[Array, ...] | None = None
        if certify:
            fields = tuple(np.zeros(w.shape, dtype) for dtype in _FIELDS.values())
        steps, unfinished = np.zeros(a.shape[:-2], dtype=np.int64), list[tuple[int, int]]()
        if len(bad := np.flatnonzero(~np.isfinite(a).all(axis=(-2, -1)))):
            unfinished = [(int(k), Status.NOT_FINITE) for k in bad]  # which fails the whole call
        else:
            with limit_blas_for(a.shape[-1], workers), np.errstate(all="ignore"):
                for k, index in enumerate(np.ndindex(a.shape[:-2])):
                    context = Context(seed)
                    status = _solve_into(
                        np.ascontiguousarray(a[index]),
                        w[index],
                        None if v is None else v[index],
                        [field[index] for field in fields or ()],
                        context,
                    )
                    steps[index] = context.steps
                    if status is not None:
                        unfinished.append((k, status))
        return Solved(w, v, fields, steps if a.ndim == 3 else int(steps), unfinished)

    def vectors_at(self, a: Array, values: Array, workers: int | None, seed: int) -> Array | None:
        with limit_blas_for(a.shape[-1], workers), np.errstate(all="ignore"):
            solution = solve_vectors(np.ascontiguousarray(a), values, Context(seed))
            return None if solution is None else publish_vectors(solution)


def _solve_into(
    a: Array, w: Array, v: Array | None, fields: list[Array], context: Context
) -> Status | None:
    """One finite matrix from end to end. Writes what there is room for."""
    hermitian = is_hermitian(a)
    solution = (solve_hermitian if hermitian else solve_general)(a, v is not None, context)
    if solution is None:
        return Status.UNSTABLE
    if v is None or not fields:
        w[:] = publish_values(solution)
        if v is not None:
            v[:] = publish_vectors(solution)
        return None
    certificate, loose = publish_proved(a, solution, hermitian)
    w[:], v[:] = certificate.eigenvalues, certificate.basis
    for field, name in zip(fields, _FIELDS, strict=True):
        field[:] = getattr(certificate, name)
    return Status.LOOSE if loose else None
