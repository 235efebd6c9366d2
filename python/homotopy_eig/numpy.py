"""`numpy.linalg`'s eigensolvers and `numpy.roots`, with NumPy's own conventions.

Types, tuples, subclasses and exceptions are those of the installed NumPy. The signs of the vectors
may differ, as may the order of general eigenvalues after a dominant first one. A double pole is
split so that it has two vectors. Each function also takes the keywords of `homotopy_eig` that
follow its ``*``. A tuple that it returns has ``.certificate`` and ``.info``.

Examples
--------
>>> from homotopy_eig.numpy import eigh
>>> result = eigh([[2, 1], [1, 2]])
>>> result.eigenvalues, result.certificate.certified
(array([1., 3.]), array([ True,  True]))
"""

from typing import Any

import numpy as np
from numpy.linalg import LinAlgError

from ._api.conventions import Proved, real_parts, with_steady_signs
from ._api.dominant import dominant_first, reordered
from ._api.double_poles import with_split_poles
from ._api.eig import homotopy_eig, homotopy_eigvals
from ._api.eigh import homotopy_eigh, homotopy_eigvalsh
from ._api.options import check_options
from ._api.polyeig import homotopy_polyeig
from ._api.polynomial.polygon import split_by_size
from ._api.polynomial.scalar import solve_scalar
from ._api.shortfall import warns_only_for_rtol
from ._arrays import never_traced
from ._input.entries import is_zero
from ._input.operand import as_numbers
from ._types import AnyArray, Array

__all__ = ["eig", "eigh", "eigvals", "eigvalsh", "roots"]

# A matrix of order 0 shows NumPy's types, and leaves it nothing to solve.
_EIG, _EIGH = np.linalg.eig(np.empty((0, 0))), np.linalg.eigh(np.empty((0, 0)))
_KEEPS_REAL = _EIG.eigenvalues.dtype.kind == "f"


class EigResult(Proved, type(_EIG)):  # type: ignore[misc]
    """NumPy's named tuple, with a certificate."""


class EighResult(Proved, type(_EIGH)):  # type: ignore[misc]
    """NumPy's named tuple, with a certificate."""


@never_traced
def eig(a: AnyArray, **options: Any) -> EigResult:
    """As `numpy.linalg.eig`. A dominant eigenvalue comes first."""
    matrix = _admit(a)
    result = _solve(homotopy_eig, matrix, None, False, True, False, False, True, False, **options)
    result = with_steady_signs(with_split_poles(result, matrix, options))
    w, v = real_parts(*result) if _KEEPS_REAL and matrix.dtype.kind != "c" else result
    order = dominant_first(result.eigenvalues, matrix)
    return EigResult(reordered(w, order), _wrap(reordered(v, order), a)).proved_by(result, order)


@never_traced
def eigvals(a: AnyArray, **options: Any) -> Array:
    """As `numpy.linalg.eigvals`."""
    matrix = _admit(a)
    w: Array = _solve(homotopy_eigvals, matrix, None, False, True, False, **options)
    w = reordered(w, dominant_first(w, matrix))
    return real_parts(w)[0] if _KEEPS_REAL and matrix.dtype.kind != "c" else w


@never_traced
def eigh(a: AnyArray, UPLO: str = "L", **options: Any) -> EighResult:
    """As `numpy.linalg.eigh`."""
    lower = _is_lower(UPLO)
    result = _solve(homotopy_eigh, _admit(a), None, lower=lower, eigvals_only=False, **options)
    w, v = with_steady_signs(result)
    return EighResult(w, _wrap(v, a)).proved_by(result)


@never_traced
def eigvalsh(a: AnyArray, UPLO: str = "L", **options: Any) -> Array:
    """As `numpy.linalg.eigvalsh`."""
    lower = _is_lower(UPLO)
    w: Array = _solve(homotopy_eigvalsh, _admit(a), None, lower=lower, **options)
    return w


@never_traced
def roots(p: AnyArray, **options: Any) -> Array:
    """As `numpy.roots`: `p` starts with the highest power. `homotopy_polyeig` proves roots.

    With `rtol` they are proved that accurate for exactly these coefficients, which may be integers
    of any size, Fractions or Decimals.
    """
    p = np.atleast_1d(as_numbers(p, "p", exact=True))
    if p.ndim != 1:
        raise ValueError(f"expected a rank-1 array of coefficients, but p has shape {p.shape}")
    used = [not is_zero(x, "p") for x in p] if p.dtype.kind == "O" else p
    if not len(places := np.flatnonzero(used)):
        return np.zeros(0)
    at_zero, p = len(p) - 1 - places[-1], p[places[0] : places[-1] + 1]
    if len(p) == 1:
        return np.zeros(at_zero)
    if p.dtype.kind in "biu" and p.itemsize < 8:
        p = p.astype(float)
    is_proved = options.get("rtol") is not None or options.get("atol") is not None
    found = [_roots_of(x, is_proved, options) for x in ([p] if is_proved else split_by_size(p))]
    w = found[0] if len(found) == 1 else np.concatenate(found)
    if p.dtype.kind != "c":  # also where NumPy's `eigvals` is always complex
        w = real_parts(w)[0]
    return np.append(w, np.zeros(at_zero, w.dtype)) if at_zero else w


def _roots_of(p: Array, is_proved: bool, options: dict[str, Any]) -> Array:
    if is_proved or p.dtype.char in "gGO":
        w: Array = homotopy_polyeig(*p[::-1, None, None], right=False, **options)
        return w
    if options.get("method") != "reference":
        usual: dict[str, Any] = {"method": "auto", "backend": "auto", "workers": None, "rng": None}
        if found := solve_scalar(p[::-1], check_options(False, False, False, **usual | options)):
            return np.asarray(found.eigenvalues)
    row = -(p[1:] / p[0])  # the quotients round the polynomial, as NumPy's do
    companion = np.eye(len(row), k=-1, dtype=row.dtype)
    companion[0] = row
    return eigvals(companion, **options)


def _admit(a: AnyArray) -> Array:
    matrix = np.asarray(a)
    if matrix.ndim < 2 or matrix.shape[-1] != matrix.shape[-2]:
        raise LinAlgError(f"the last 2 dimensions must be square, but a has shape {matrix.shape}")
    if matrix.dtype.char in "dDfF":  # a list may hold integers that the conversion has rounded
        return as_numbers(a, "a") if isinstance(a, list | tuple) else matrix
    if matrix.dtype.kind not in "biu":
        raise TypeError(f"array type {matrix.dtype.name} is unsupported in linalg")
    return matrix if matrix.itemsize == 8 else matrix.astype(float)  # either is exact


@warns_only_for_rtol
def _solve(solver: Any, matrix: Array, *arguments: Any, **options: Any) -> Any:
    try:
        return solver(matrix, *arguments, **options)
    except ValueError as error:
        if np.isfinite(matrix).all():
            raise
        raise LinAlgError(*error.args) from None


def _is_lower(triangle: str) -> bool:
    if triangle.upper() not in ("L", "U"):
        raise ValueError(f"UPLO must be 'L' or 'U', not {triangle!r}")
    return triangle.upper() == "L"


def _wrap(v: Array, a: AnyArray) -> AnyArray:
    """In the subclass of the input, such as `numpy.matrix`."""
    return v if type(a) is np.ndarray else getattr(a, "__array_wrap__", v.__array_wrap__)(v)
