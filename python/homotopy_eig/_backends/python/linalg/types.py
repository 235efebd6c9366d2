"""The few functions of sizes and parts that every stage needs."""

import math
from typing import Any

import numpy as np

from ...._types import Array

LARGEST = float(np.finfo(np.float64).max)


def abs1(x: Any) -> Any:
    """At least |x|, with no square that could underflow."""
    return abs(x.real) + abs(x.imag) if np.iscomplexobj(x) else abs(x)


def largest_part(x: Any) -> Any:
    """Entry by entry."""
    return np.maximum(abs(x.real), abs(x.imag)) if np.iscomplexobj(x) else abs(x)


def parts(x: Array) -> Array:
    """The real and imaginary parts of a C-contiguous array, as one real array in its memory."""
    return x.view(np.float64)


def exponent_of(x: float) -> int:
    """The least e with |x| < 2^e, and 0 for 0 and for what is not finite."""
    return math.frexp(x)[1]


def adjoint(x: Array) -> Array:
    return x.conj().T


def product_flops(like: Array, n: int) -> float:
    """The operations in a product of two matrices of order n, in the arithmetic of `like`."""
    return (8.0 if np.iscomplexobj(like) else 2.0) * n**3
