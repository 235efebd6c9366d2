"""The caller's stacks or functions, checked, as NumPy matrices."""

import itertools
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._arrays import home_of, is_foreign, to_host
from .._input.operand import as_numbers
from .._numerics.rounding import flushes_to_zero
from .._system.memory import require_memory
from .._types import AnyArray, Array

Given = AnyArray | Callable[[Any], AnyArray]

# Arrays of the size of the stack that are alive at once, at most.
_COPIES = 4


class Family:
    """`samples` has the matrices of each side: those of A, and for a pencil those of B."""

    def __init__(self, path: Given, t: AnyArray | None, b: Given | None) -> None:
        given = {"path": path} if b is None else {"path": path, "b": b}
        self.functions = {name: x for name, x in given.items() if callable(x)}
        if self.functions and t is None:
            name = next(iter(self.functions))
            raise TypeError(
                f"{name} is a function, so t must give the points at which to sample it"
            )
        arrays = {name: _as_arrays(x, name) for name, x in given.items() if not callable(x)}
        self.t = np.arange(float(len(arrays["path"]))) if t is None else _parameter(t)
        self.t_home = home_of(t) if self.functions else None
        parts = (x if isinstance(x, list | tuple) else [x] for x in map(given.get, arrays))
        self.home = home_of(*itertools.chain(*parts))
        self.order = 0
        self.fixed: list[Array] = []  # a b that is one matrix
        self.samples = [self._sampled(name, arrays.get(name)) for name in given]
        # A stack has no values between its samples, so that none can be added.
        self.is_curve = len(self.functions) + len(self.fixed) == len(given)

    def representable(self, t: float) -> float:
        """The nearest value that a function can be given."""
        return float(self.t.dtype.type(t)) if self.t_home else t

    def at(self, t: float) -> list[Array]:
        """The matrix of each side of a curve."""
        return [self._call(name, t) for name in self.functions] + self.fixed

    def stacks(self, most: int) -> Iterator[list[Array]]:
        """Each side of at most `most` samples in a row. They have one type, so none is rounded."""
        types = [[a.dtype for a in side] for side in self.samples if isinstance(side, list)]
        changes = {k for x in types for k in range(1, len(x)) if x[k] != x[k - 1]}
        cuts = sorted({*range(0, len(self.t), most), *changes, len(self.t)})
        for start, stop in itertools.pairwise(cuts):
            yield [np.asarray(side[start:stop]) for side in self.samples]

    def _sampled(self, name: str, given: Array | list[AnyArray] | None) -> Array | list[Array]:
        if given is None:
            return [self._call(name, t) for t in self.t.tolist()]
        if isinstance(given, np.ndarray) and given.ndim == 2:
            self.fixed.append(self._checked(given, name, name))
            return np.broadcast_to(self.fixed[0], (len(self.t), *given.shape))
        if len(given) != len(self.t):
            other = "t" if name == "path" else "path"
            raise ValueError(f"{name} has {len(given)} samples, but {other} has {len(self.t)}")
        label = "sample {}" if name == "path" else "sample {} of b"
        if isinstance(given, np.ndarray) and _is_uniform(given):
            self._checked(given[0], label.format(0), name)
            return given
        return [self._checked(a, label.format(k), name) for k, a in enumerate(given)]

    def _call(self, name: str, t: float) -> Array:
        """A function gets a float, or an array with no axes if t came from another library."""
        a = self.functions[name](self.t_home.take(np.array(t, self.t.dtype)) if self.t_home else t)
        self.home = self.home or home_of(a)
        return self._checked(a, f"{name}({t!r})", name).copy()  # it may use its array again

    def _checked(self, sample: AnyArray, label: str, name: str) -> Array:
        a = _as_numbers(sample, label)
        if a.ndim != 2 or a.shape[0] != a.shape[1] or not a.size:
            raise ValueError(f"{label} must be a square matrix, not empty, but has shape {a.shape}")
        if not self.order:
            self.order = len(a)
            require_memory((len(self.t), *a.shape), _COPIES, certify=True)
        if len(a) != self.order:
            first = (self.order, self.order)
            raise ValueError(f"{label} has shape {a.shape}, but the first sample has {first}")
        if not np.isfinite(a).all():
            raise ValueError(f"{name} must not contain infs or NaNs, but {label} does")
        is_real = np.iscomplexobj(a) and not a.imag.any() and not flushes_to_zero()
        return a.real if is_real else a


def _as_numbers(given: AnyArray, label: str) -> Array:
    try:
        return as_numbers(to_host(given), label)
    except ValueError as error:
        if re.search(rf"(?<!\w){re.escape(label)}(?!\w)", str(error)):
            raise
        raise ValueError(f"{label} is not a matrix: {error}") from None


def _is_uniform(stack: Array) -> bool:
    """Whether every sample is finite, and none is real in a complex type."""
    if np.iscomplexobj(stack) and not stack.imag.any(axis=(1, 2)).all():
        return False
    return bool(np.isfinite(stack).all())


def _as_arrays(given: AnyArray, name: str) -> Array | list[AnyArray]:
    """A stack or a list of matrices, or for b one matrix."""
    is_list = isinstance(given, list | tuple)
    if is_list and (name == "path" or (given and _as_numbers(given[0], name).ndim == 2)):
        arrays: Array | list[AnyArray] = list(given)
    else:
        arrays = x = _as_numbers(given, name)
        if x.ndim not in ((3,) if name == "path" else (2, 3)) or x.shape[-1] != x.shape[-2]:
            kinds = "a function" if name == "path" else "a square matrix, a function"
            raise ValueError(
                f"{name} must be {kinds} or a stack (m, n, n), but it has shape {x.shape}"
            )
    if name == "path" and not len(arrays):
        raise ValueError("path must have at least one sample")
    return arrays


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
