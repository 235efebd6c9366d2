"""From the caller's array to a checked matrix of doubles."""

import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._arrays import widen_exactly
from .._numerics.rounding import flushes_to_zero, underflow_unit, up
from .._types import AnyArray, Array

# The types that SciPy solves in single precision.
_SINGLE = "?bBhHefF"
_MOST_AXES = 64  # of a NumPy array. A list that holds itself ends there.


class Operand(NamedTuple):
    """A matrix or stack whose entries are within `error` of values + tails[0] + tails[1] + ...

    All are doubles, and the values alone are near the sum.
    """

    values: Array
    error: Array | None = None
    tails: tuple[Array, ...] = ()

    @property
    def shape(self) -> tuple[int, ...]:
        return self.values.shape

    def map(self, change: Callable[[Array], Array]) -> "Operand":
        error = None if self.error is None else change(self.error)
        return Operand(change(self.values), error, tuple(map(change, self.tails)))

    def at(self, index: Any) -> "Operand":
        return self.map(lambda x: x[index])

    def broadcast(self, shape: tuple[int, ...]) -> "Operand":
        return self.map(lambda x: x if x.shape == shape else np.broadcast_to(x, shape))

    def astype(self, kind: np.dtype[Any]) -> "Operand":
        values, *tails = (x.astype(kind, copy=False) for x in (self.values, *self.tails))
        return Operand(values, self.error, tuple(tails))


def as_square(a: AnyArray, name: str = "a", exact: bool = False) -> Array:
    """A NumPy array of numbers with shape (..., n, n). Nothing is copied that is one already.

    With `exact` it may be an array of objects, which `to_exact` reads.
    """
    square = as_numbers(a, name, exact)
    if square.ndim < 2 or square.shape[-1] != square.shape[-2]:
        raise ValueError(f"expected square matrix, but {name} has shape {square.shape}")
    return square


def as_numbers(a: AnyArray, name: str, exact: bool = False) -> Array:
    if type(a) is not np.ndarray:
        sparse = sys.modules.get("scipy.sparse")
        if sparse is not None and sparse.issparse(a):
            raise ValueError(
                f"{name} is sparse: homotopy_eigsh finds a few eigenvalues of a sparse Hermitian "
                f"matrix. For all of them, call {name}.toarray() first"
            )
        if _has_masked_entries(a):
            raise ValueError(f"{name} has masked entries: replace them with .filled(value) first")
        a = _from_sequence(a, name, exact)
    numbers: Array = a
    if numbers.dtype.kind == "O":
        if exact:
            return numbers
        raise ValueError(f"object arrays are not supported: {name} must hold machine numbers")
    if numbers.dtype.kind not in "biufc":
        raise ValueError(f"{name} must hold numbers, but its dtype is {numbers.dtype}")
    return numbers


def _has_masked_entries(a: AnyArray, depth: int = _MOST_AXES) -> bool:
    """NumPy drops the masks of the arrays within a sequence."""
    if isinstance(a, np.ma.MaskedArray):
        return bool(np.ma.is_masked(a))
    if not (depth and isinstance(a, Sequence)) or isinstance(a, str | bytes | memoryview):
        return False
    nested = tuple(t for t in set(map(type, a)) if issubclass(t, Sequence | np.ma.MaskedArray))
    return bool(nested) and any(_has_masked_entries(x, depth - 1) for x in a)


def _from_sequence(a: AnyArray, name: str, exact: bool) -> Array:
    is_matrix = type(a).__module__.startswith(("flint.", "mpmath.")) and hasattr(a, "tolist")
    converted = np.asarray(a.tolist() if is_matrix else a)
    # NumPy rounds large integers that stand beside floats. A longer type keeps them.
    if converted.ndim and not hasattr(a, "dtype") and converted.dtype.char in "dD":
        large = abs(converted.real) >= 2.0**53
        if large.any():
            entries = np.asarray(a, dtype=object)
            return entries if exact else _keep_integers(entries, converted, large, name)
    return converted


def _keep_integers(entries: Array, converted: Array, large: Array, name: str) -> Array:
    longer = converted.astype(np.promote_types(converted.dtype, np.longdouble))
    for index in zip(*np.nonzero(large), strict=True):
        entry = entries[index]
        if isinstance(entry := entry.item() if hasattr(entry, "item") else entry, int):
            longer[index] = np.longdouble(entry)
            if int(longer[index].real) != int(entry):
                raise ValueError(
                    f"{name} mixes floats with an integer that no float holds: {entry}"
                )
    return longer


def is_single(*arrays: Array) -> bool:
    return all(a.dtype.char in _SINGLE for a in arrays)


def not_finite(name: str = "a") -> ValueError:
    return ValueError(f"array must not contain infs or NaNs, but {name} does")


def out_of_range(name: str) -> ValueError:
    return ValueError(f"{name} has entries beyond the range of double precision: scale it")


def require_finite(a: Array, name: str) -> None:
    if not np.isfinite(a).all():
        raise not_finite(name)


def to_double(a: Array, name: str = "a") -> Operand:
    """Converts to aligned float64 or complex128, and bounds what that loses."""
    double = np.dtype(np.complex128 if a.dtype.kind == "c" else np.float64)
    if a.dtype == double and a.flags.aligned and not any(s % a.itemsize for s in a.strides):
        return Operand(a)
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        values = a.astype(double)
    if a.dtype.kind in "iu" and a.itemsize == 8:
        error = abs(lost_of_integers(a, values))
    elif a.dtype.char in "gG":
        require_finite(a, name)
        if not np.isfinite(values).all():
            raise out_of_range(name)
        with np.errstate(under="ignore"):
            lost = np.abs(a - values).astype(np.float64)
            error = np.where(a != values, up(lost, floor=underflow_unit()), 0)
    elif a.dtype.char in "fF" and flushes_to_zero():
        return Operand(widen_exactly(a))
    else:
        return Operand(values)
    return Operand(values, error if error.any() else None)


def lost_of_integers(a: Array, values: Array) -> Array:
    """a - values. Both halves of a convert exactly, and so does what their rounded sum loses."""
    low = a & 0xFFFFFFFF
    lost: Array = ((a - low).astype(np.float64) - values) + low.astype(np.float64)
    return lost
