"""The caller's stack or function, checked, as NumPy matrices."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._arrays import home_of, is_foreign, to_host
from .._input.operand import as_numbers
from .._numerics.rounding import flushes_to_zero
from .._system.memory import require_memory
from .._types import AnyArray, Array

# Arrays of the size of the stack that are alive at once, at most.
_COPIES = 4


class Family:
    def __init__(self, path: AnyArray | Callable[[Any], AnyArray], t: AnyArray | None) -> None:
        self.function = path if callable(path) else None
        self.order: int | None = None
        self.home = None
        if self.function is None:
            given = _unstack(path)
            self.t = np.arange(float(len(given))) if t is None else _parameter(t)
            if len(self.t) != len(given):
                raise ValueError(f"path has {len(given)} samples, but t has {len(self.t)}")
            self.home = home_of(*(path if isinstance(path, list | tuple) else [path]))
            self.matrices = [self._checked(a, f"sample {k}") for k, a in enumerate(given)]
        elif t is None:
            raise TypeError("path is a function, so t must give the points at which to sample it")
        else:
            self.t, self.t_home = _parameter(t), home_of(t)
            self.matrices = [self.at(float(value)) for value in self.t]

    def representable(self, t: float) -> float:
        """The nearest value that the function can be given."""
        return float(self.t.dtype.type(t)) if self.t_home else t

    def at(self, t: float) -> Array:
        """The function gets a float, or an array with no axes if t came from another library."""
        assert self.function is not None
        a = self.function(self.t_home.take(np.array(t, self.t.dtype)) if self.t_home else t)
        self.home = self.home or home_of(a)
        return self._checked(a, f"path({t!r})").copy()  # the function may use its array again

    def _checked(self, sample: AnyArray, name: str) -> Array:
        try:
            a = as_numbers(to_host(sample), name)
        except ValueError as error:
            if name in str(error):
                raise
            raise ValueError(f"{name} is not a matrix: {error}") from None
        if a.ndim != 2 or a.shape[0] != a.shape[1] or not a.size:
            raise ValueError(f"{name} must be a square matrix, not empty, but has shape {a.shape}")
        if self.order is None:
            self.order = len(a)
            require_memory((len(self.t), *a.shape), _COPIES, certify=True)
        if len(a) != self.order:
            first = (self.order, self.order)
            raise ValueError(f"{name} has shape {a.shape}, but the first sample has {first}")
        if not np.isfinite(a).all():
            raise ValueError(f"path must not contain infs or NaNs, but {name} does")
        is_real = np.iscomplexobj(a) and not a.imag.any() and not flushes_to_zero()
        return a.real if is_real else a


def _unstack(path: AnyArray) -> list[AnyArray]:
    if not isinstance(path, list | tuple):
        path = as_numbers(to_host(path), "path")
        if path.ndim != 3 or path.shape[1] != path.shape[2]:
            raise ValueError(
                f"path must be a function or a stack (m, n, n), but it has shape {path.shape}"
            )
    if not len(path):
        raise ValueError("path must have at least one sample")
    return list(path)


def _parameter(given: AnyArray) -> Array:
    t = as_numbers(to_host(given), "t")
    if t.ndim != 1 or not t.size:
        raise ValueError(f"t must have one axis and at least one value, but has shape {t.shape}")
    if np.iscomplexobj(t):
        raise ValueError("t must be real: for a curve z(t), pass lambda t: path(z(t))")
    if not np.isfinite(t).all():
        raise ValueError(f"t must be finite, but t[{np.isfinite(t).argmin()}] is not")
    home = home_of(given) if is_foreign(given) else None
    is_short = home is not None and (t.dtype == np.float32 or not home.holds("float64"))
    return t.astype(np.float32 if is_short else np.float64)
