"""``method="reference"``: `all_eigenpairs`, in the form that `homotopy_eig` promises."""

import cmath

import numpy as np

from .._input.operand import Operand
from .._numerics.pairs import is_hermitian, is_stable, mirror, normalise, unit_scale
from .._numerics.rounding import scaled
from .._paper.algorithms import all_eigenpairs
from .._paper.formulas import CONDITION_LIMIT
from .._paper.kernel import choose_kernel
from .._paper.limits import CrossingError
from .._result import EigResult, Info
from .._types import Array
from .options import Options

# D_n has symmetries that lead some plain matrices, such as [[2, 1], [1, 2]], through a multiple
# eigenvalue. This factor is no root of unity, so it shares none of them.
_TURN = cmath.exp(1j)


def solve_by_reference(a: Operand, options: Options) -> EigResult:
    w, v, steps, backend = _follow_paths(a.values, options)
    w, v, u = _polish(a.values, w, v)
    if not is_stable(a.values.T, None, w, u.conj()) and options.left:
        raise np.linalg.LinAlgError("the paper's algorithm reached no backward stable left vectors")
    certificate = options.backend.certify(a, None, w, v) if options.certify else None
    return EigResult(w, v, u if options.left else None, certificate, Info(backend, False, steps))


@np.errstate(all="ignore")
def _polish(a: Array, w: Array, v: Array) -> tuple[Array, Array, Array]:
    """One Newton step on all values at once, which values that were found apart need to keep the
    trace. It also gives the left vectors."""
    if is_hermitian(a):
        return w, v, v.copy()
    small, exponent = unit_scale(a)
    values, dual = scaled(w, -exponent), np.linalg.inv(v)
    values = values + np.einsum("ij,ji->i", dual, small @ v - v * values)
    u = normalise(dual.conj().T)
    if np.isrealobj(a):
        mirror(w, values, u)
    return scaled(values, exponent) if is_stable(small, None, values, v) else w, v, u


def _follow_paths(a: Array, options: Options) -> tuple[Array, Array, int, str]:
    """Values, vectors, the steps of their paths, and the name of the backend that ran."""
    backend = choose_kernel("auto" if options.backend.name == "native" else "python").name
    small, exponent = unit_scale(a)
    try:
        found = all_eigenpairs(small, backend=backend, workers=options.workers)
        w = found.eigenvalues
    except CrossingError:
        found = all_eigenpairs(_TURN * small, backend=backend, workers=options.workers)
        w = found.eigenvalues / _TURN
    # Each gap is at least |A|_F / mu, so closer values would be one eigenvalue found twice.
    least_gap = np.linalg.norm(small) / (2 * CONDITION_LIMIT)
    distinct = (abs(w[:, None] - w) < least_gap).sum() <= len(w)
    w, v = _symmetric_form(small, w, found.eigenvectors)
    if not (distinct and is_stable(small, None, w, v)):
        raise np.linalg.LinAlgError(
            "the paper's algorithm reached no backward stable result: the spectrum is too "
            "ill-conditioned for its steps in double precision"
        )
    w = scaled(w, exponent)
    if not np.isfinite(w).all():
        raise ValueError("an eigenvalue is beyond the range of double precision: scale a")
    return w, v, int(found.steps.sum()), backend


def _symmetric_form(a: Array, w: Array, v: Array) -> tuple[Array, Array]:
    """The paths are complex and independent, so they have A's symmetries only up to rounding."""
    if is_hermitian(a):
        order = np.argsort(w.real, kind="stable")
        v = v[:, order].real if np.isrealobj(a) else v[:, order]
        return w.real[order].astype(complex), normalise(np.linalg.qr(v)[0])
    if np.iscomplexobj(a):
        return w, v
    # The nearest value to conj(w) is w itself if its eigenvalue is real.
    partner = abs(w.conj()[:, None] - w).argmin(axis=1)
    w = np.where(partner == np.arange(len(w)), w.real, w)
    leaders = np.flatnonzero(w.imag >= 0)
    order = np.array([k for j in leaders for k in dict.fromkeys([j, partner[j]])])
    w, v = w[order], v[:, order]
    mirror(w.copy(), w, v)
    return w, v
