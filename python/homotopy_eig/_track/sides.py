"""The matrices A and B of a path in common units, with bounds on what converting them loses."""

import functools
from typing import Any

import numpy as np

from .._input.operand import Operand, is_single, to_double
from .._numerics.rounding import UNDERFLOW_FLOOR, scaled, underflow_unit, up
from .._types import Array
from .frame import Point


class Side:
    """All samples of A, or all of B. `scouts` are further matrices, which count for the units."""

    def __init__(self, name: str, stacks: list[Array], scouts: list[Array]) -> None:
        self.name = name
        self._samples = [self._double(stack) for stack in stacks]
        self._seen = [x.values for x in self._samples + [self._double(a[None]) for a in scouts]]
        self._parts = np.max([_largest_parts(stack) for stack in self._seen], axis=0)
        self.rows: Array = self._parts.max(axis=(0, 2))  # the largest part in each row
        is_short = any(a.dtype.kind in "fc" and is_single(a) for a in stacks + scouts)
        self.epsilon = float(np.finfo(np.float32 if is_short else np.float64).eps)
        self.exponent: Any = 0  # of the unit, or a column of one for each row; see `choose_units`

    @functools.cached_property
    def stack(self) -> Array:
        parts = [scaled(x.values, -self.exponent) for x in self._samples]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    @functools.cached_property
    def peak(self) -> Array:
        """At least the modulus of each entry of `stack`, but for one rounding."""
        peak: Array = np.hypot(*scaled(self._parts, -self.exponent))
        return peak

    @functools.cached_property
    def error(self) -> Array:
        """At least that of each entry of `stack`."""
        lost = [x.error.max(axis=0) for x in self._samples if x.error is not None]
        return self._error(np.max(lost, axis=0) if lost else None)

    @functools.cached_property
    def extent(self) -> float:
        return float(max(abs(scaled(x, -self.exponent) - self.stack[0]).max() for x in self._seen))

    def in_units(self, a: Array) -> Array:
        return scaled(self._double(a).values, -self.exponent)

    def point(self, a: Array, size: Array) -> Point:
        x = self._double(a)
        return Point(scaled(x.values, -self.exponent), self._error(x.error), size)

    def _double(self, a: Array) -> Operand:
        return to_double(a, self.name)

    def _error(self, lost: Array | None) -> Array:
        """Scaling is exact but for underflow, and flush-to-zero may lose subnormal entries."""
        error = (0 if lost is None else lost) + np.full(self._parts.shape[1:], underflow_unit())
        bound: Array = up(scaled(error, -self.exponent), UNDERFLOW_FLOOR)
        return bound


def choose_units(a: Side, b: Side | None = None) -> int:
    """Brings all parts below 1, and returns the exponent of the unit of the eigenvalues.

    The rows of a pencil are scaled apart, which changes neither its values nor its vectors.
    """
    if b is None:
        a.exponent = exponent = int(np.frexp(a.rows.max())[1])
        return exponent
    of_a, of_b = np.frexp(a.rows)[1], np.frexp(b.rows)[1]
    ratios = (of_a - of_b)[(a.rows > 0) & (b.rows > 0)]
    exponent = int(ratios.max()) if ratios.size else 0
    b.exponent = np.where(b.rows > 0, of_b, of_a - exponent)[:, None]
    a.exponent = b.exponent + exponent
    return exponent


def _largest_parts(stack: Array) -> Array:
    """(2, n, n): the largest real and the largest imaginary part of each entry, in modulus."""
    largest = np.zeros((2, *stack.shape[1:]))
    for k, x in enumerate((stack.real, stack.imag) if np.iscomplexobj(stack) else (stack,)):
        largest[k] = np.maximum(x.max(axis=0), -x.min(axis=0))
    return largest
