"""LAPACK's QR and QZ algorithms, for matrices on which the homotopy reaches no stable result.

This is the only module that calls a library eigensolver. Its callers set `info.rescued`. It calls
LAPACK's own routines, since a user may have put our functions in the place of SciPy's and NumPy's.
"""

from typing import Any

import numpy as np
from scipy.linalg import lapack

from .._numerics.pairs import is_real, is_stable, mirror, normalise, unit_scale
from .._numerics.rounding import scaled
from .._types import Array

_SPACE = 160  # columns of work space, with which LAPACK runs its blocked code


def rescue(a: Array, b: Array | None, left: bool) -> tuple[Array, Array, Array | None]:
    """Eigenvalues, right vectors and, if wanted, left vectors of one matrix or pencil."""
    a, exponent = unit_scale(a)  # some builds of LAPACK scale wrongly beyond about 1e138
    if b is None:
        w, v, u = _lapack(a, None, left)
        if not (is_stable(a, None, w, v) and (u is None or is_stable(a.T, None, w, u.conj()))):
            w, v, u = _lapack(a, np.eye(len(a)), left)  # balancing spoiled them; QZ does none
    else:
        b, b_exponent = unit_scale(b)
        exponent -= b_exponent
        w, v, u = _lapack(a, b, left)
    w = scaled(w, exponent)
    return np.where(np.isinf(w), np.inf, w), v, u


def _lapack(a: Array, b: Array | None, left: bool) -> tuple[Array, Array, Array | None]:
    real = is_real(a, b)
    *values, u, v, status = _qr(a, left) if b is None else _qz(a, b, left)
    if status:
        raise np.linalg.LinAlgError("neither the homotopy nor LAPACK converged")
    w = values[0] + 1j * values[1] if real else values[0]
    layout = w.copy()
    vectors = [normalise(_unpack(x, layout) if real else x) for x in ([u, v] if left else [v])]
    if b is not None:
        with np.errstate(all="ignore"):
            w = w / values[-1]
        w[np.isinf(w)] = np.inf
    if real:
        mirror(layout, w, *vectors)
    return w, vectors[-1], vectors[0] if left else None


def _qr(a: Array, left: bool) -> Any:
    """The values, in two parts for real input, then left vectors, right ones and a status."""
    space = _SPACE * (len(a) + 1)
    if np.isrealobj(a):
        return lapack.dgeev(a, compute_vl=left, lwork=space)
    return lapack.zgeev(a, compute_vl=left, lwork=space)


def _qz(a: Array, b: Array, left: bool) -> Any:
    """As `_qr`, with the denominators after the values."""
    routine: Any = lapack.dggev if is_real(a, b) else lapack.zggev
    *parts, _work, status = routine(a, b, compute_vl=left, lwork=_SPACE * (len(a) + 1))
    return *parts, status


def _unpack(x: Array, layout: Array) -> Array:
    """For real input, two columns hold the real and imaginary parts of a conjugate pair's first."""
    v, first = x.astype(complex), np.flatnonzero(layout.imag > 0)
    v.imag[:, first] = x[:, first + 1]
    v[:, first + 1] = v[:, first].conj()
    return v
