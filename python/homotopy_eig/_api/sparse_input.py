"""The arguments of the sparse functions, checked."""

import operator
import sys
from typing import Any

import numpy as np
import scipy.sparse

from .._arrays import is_foreign, to_host
from .._input.operand import as_numbers, require_finite, to_double
from .._numerics.rounding import scaled
from .._sparse.arpack import Settings
from .._sparse.hermitian import Hermitian, as_hermitian
from .._sparse.pencil import Pencil, scaled_pencil
from .._sparse.request import MODES, WHICH, Request
from .._types import AnyArray, Array


def is_sparse(a: object) -> bool:
    return bool(scipy.sparse.issparse(a))


def as_pencil(a: AnyArray, mass: AnyArray | None, name: str) -> Pencil:
    first, second = _as_matrix(a, "a"), None if mass is None else _as_matrix(mass, name)
    if second is not None and second.order != first.order:
        raise ValueError(f"a has order {first.order}, but {name} has order {second.order}")
    return scaled_pencil(first, second)


def _numbers(x: AnyArray, name: str) -> Array:
    return as_numbers(to_host(x) if is_foreign(x) else x, name)


def _as_matrix(a: AnyArray, name: str) -> Hermitian:
    if isinstance(a, getattr(sys.modules.get("scipy.sparse.linalg"), "LinearOperator", ())):
        raise TypeError(f"{name} is a LinearOperator, but a proof needs the entries of a matrix")
    if not is_sparse(a):
        a = _numbers(a, name)
        a = a.astype(np.float32 if a.dtype.char == "e" else a.dtype.newbyteorder("="), copy=False)
    if a.ndim != 2 or a.shape[0] != a.shape[1] or not a.shape[0]:
        raise ValueError(f"expected one square matrix with entries, but {name} has shape {a.shape}")
    return as_hermitian(a, name)


def _whole(x: Any, name: str) -> int:
    try:
        number = operator.index(x)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {x!r}") from None
    if number < 1:
        raise ValueError(f"{name} must be positive, not {number}")
    return number


def _real(x: Any, name: str) -> float:
    try:
        if isinstance(x, str | bytes) or np.ndim(x):
            raise TypeError
        number = complex(x)
    except TypeError:
        raise TypeError(f"{name} must be a real number, not {x!r}") from None
    if number.imag or np.isnan(number):
        raise ValueError(f"{name} must be a real number, not {x!r}")
    return number.real


def as_request(pencil: Pencil, k: Any, which: Any, sigma: Any, mode: Any, interval: Any) -> Request:
    if which not in WHICH:
        raise ValueError(f"which must be one of {WHICH}, not {which!r}")
    if mode not in tuple(MODES):
        raise ValueError(f"mode must be one of {tuple(MODES)}, not {mode!r}")
    if not pencil.finite:
        raise ValueError("the mass matrix is zero, so that no eigenvalue is finite")
    if interval is not None:
        if sigma is not None or which != "LM":
            raise ValueError("interval takes the place of sigma and which: leave them out")
        if np.shape(interval) != (2,):
            raise ValueError(f"interval must be a pair (low, high), not {interval!r}")
        low, high = (_real(end, "an end of interval") for end in interval)
        if low > high:
            raise ValueError(f"interval must have its lower end first, not {interval!r}")
        return Request(0, interval=(low, high))
    if (k := _whole(k, "k")) > pencil.finite:
        raise ValueError(f"{k} eigenvalues are asked for, but only {pencil.finite} are finite")
    if sigma is None:
        return Request(k, which)
    if np.isinf(sigma := _real(sigma, "sigma")):
        raise ValueError('sigma must be finite: which="SA" and "LA" give the ends of the spectrum')
    if mode != "normal" and sigma == 0:
        raise ValueError(f"mode={mode!r} needs a sigma that is not 0")
    return Request(k, which, sigma, mode)


def as_settings(
    pencil: Pencil, v0: Any = None, ncv: Any = None, maxiter: Any = None, rng: Any = None
) -> Settings:
    if v0 is not None:
        v0 = _numbers(v0, "v0")
        if v0.size != pencil.order:
            raise ValueError(f"v0 must have {pencil.order} entries, but has shape {v0.shape}")
        require_finite(v0, "v0")
        v0 = v0.ravel() / (abs(v0).max() or 1)
        v0 = (v0 if pencil.dtype.kind == "c" else v0.real).astype(pencil.dtype)
        v0 = scaled(v0, pencil.scales.min() - pencil.scales)[pencil.has_mass]
    ncv = None if ncv is None else _whole(ncv, "ncv")
    maxiter = None if maxiter is None else _whole(maxiter, "maxiter")
    return Settings(np.random.default_rng(0 if rng is None else rng), v0, ncv, maxiter)


def as_pairs(pencil: Pencil, w: AnyArray, v: AnyArray) -> tuple[Array, Array]:
    """Copies in double precision."""
    w, v = _exact(w, "w"), _exact(v, "v")
    if w.ndim != 1 or v.shape != (pencil.order, len(w)):
        raise ValueError(
            f"w and v must have shapes (k,) and ({pencil.order}, k), not {w.shape} and {v.shape}"
        )
    return w, v


def _exact(x: AnyArray, name: str) -> Array:
    require_finite(x := _numbers(x, name), name)
    values, error, _ = to_double(x, name)
    if error is not None:
        raise ValueError(f"{name} has more digits than double precision holds: round it first")
    return values.copy()
