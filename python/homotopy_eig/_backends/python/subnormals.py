"""Input on a thread that flushes subnormal numbers to zero, as JAX's do.

Python cannot switch that off. Inside the proofs the floors of the bounds cover it, and at their end
`underflow_unit` does. That leaves the input, whose subnormal entries such a thread reads as 0.
"""

import sys

import numpy as np

from ..._input.operand import Operand
from ..._numerics.rounding import flushes_to_zero, underflow_unit, up
from ..._types import Array
from .problem import arrays_of

_LEAST_NORMAL_BITS = 1 << 52


def _is_subnormal(x: Array) -> Array:
    """By the bits, since a comparison would read it as 0 too."""
    bits = abs(x).view(np.uint64)
    return np.asarray((bits > 0) & (bits < _LEAST_NORMAL_BITS))


def is_flushed(x: Array) -> Array:
    """Where this thread may lose a part of an entry."""
    if not flushes_to_zero():
        return np.zeros(x.shape, dtype=bool)
    return np.asarray(_is_subnormal(x.real) | _is_subnormal(x.imag))


def without_flushed(x: Array) -> Array:
    """x as this thread reads it, within `underflow_unit` of each entry."""
    if not flushes_to_zero():
        return x
    x = x.copy()
    for part in (x.real, x.imag) if np.iscomplexobj(x) else (x,):
        part[abs(part) < sys.float_info.min] = 0
    return x


def cover_flushing(a: Operand) -> Operand:
    """An operand with no entry that this thread loses, which stands for all that `a` does."""
    if not flushes_to_zero():
        return a
    lost = sum(is_flushed(x).astype(int) for x in arrays_of(a))
    if not np.any(lost):
        return a
    a = a.map(without_flushed)
    error = up(0.0 if a.error is None else a.error, floor=lost * underflow_unit())
    return a._replace(error=error)
