"""LAPACK's QR and QZ algorithms, for matrices on which the homotopy reaches no stable result.

This is the only module that calls a library eigensolver. Its callers set `info.rescued`.
"""

import numpy as np
import scipy.linalg

from .._numerics.pairs import is_real, is_stable, mirror, normalise, unit_scale
from .._numerics.rounding import scaled
from .._types import Array


def rescue(a: Array, b: Array | None, left: bool) -> tuple[Array, Array, Array | None]:
    """Eigenvalues, right vectors and, if wanted, left vectors of one matrix or pencil."""
    a, exponent = unit_scale(a)  # SciPy's own scaling fails beyond about 1e138
    if b is None:
        w, v, u = _lapack(a, None, left)
        if not (is_stable(a, None, w, v) and (u is None or is_stable(a.T, None, w, u.conj()))):
            w, v, u = _lapack(a, np.eye(len(a)), left)  # balancing spoiled them; QZ does none
    else:
        b, b_exponent = unit_scale(b)
        exponent -= b_exponent
        w, v, u = _lapack(a, b, left)
    return scaled(w, exponent), v, u


def _lapack(a: Array, b: Array | None, left: bool) -> tuple[Array, Array, Array | None]:
    with np.errstate(all="ignore"):
        w, *vectors = scipy.linalg.eig(a, b, left=left, check_finite=False)
    vectors = [normalise(x) for x in vectors]
    w = np.where(np.isinf(w), np.inf, w).astype(np.complex128)
    if is_real(a, b):
        mirror(w.copy(), w, *vectors)
    return w, vectors[-1], vectors[0] if left else None
