"""A priori bounds on errors of rounding to nearest. See docs/certificate.md, "Arithmetic"."""

import sys
from typing import Any

import numpy as np

from .._types import Array

UNIT_ROUNDOFF = 2.0**-53
# The relative error of 2^32 roundings in sums, products, quotients and roots of positive terms.
SLACK = 2.0**-20
# Covers all that underflow loses in the balancing and in products whose factors are below 2^120.
UNDERFLOW_FLOOR = 2.0**-200


def up(x: Any, floor: Any = 2.0**-1000) -> Any:
    """At least the exact value of an expression of positive terms that was computed as x."""
    return x * (1 + SLACK) + floor


def down(x: Any) -> Any:
    """At most the exact value of a distance or norm that was computed as x > 2^-480."""
    return x * (1 - SLACK)


def is_nonzero(x: Array) -> Array:
    """For real doubles, by their bits: a thread may compare a subnormal number as 0."""
    return np.asarray(np.asarray(x, dtype=np.float64).view(np.uint64) << np.uint64(1) != 0)


def abs2(x: Array) -> Array:
    return x.real**2 + x.imag**2 if np.iscomplexobj(x) else x**2


def root_above(total: Any) -> Any:
    """At least the root of a computed sum of squares. Each square loses 2^-1022 at most."""
    return up(np.sqrt(total), floor=2.0**-480)


def norm_above(x: Array, axis: int | None = None) -> Any:
    return root_above(abs2(x).sum(axis=axis))


def product_error(n: int) -> float:
    """gamma: a complex sum of n products, in any order, errs by at most 2.83 n u times the sum of
    their moduli. The rest covers the dozen roundings that stand next to such a sum."""
    return 3 * (n + 4) * UNIT_ROUNDOFF


def exponent_above(x: Array, axis: int | None = None) -> Any:
    """The least e with every part below 2^e, and 0 where all are 0."""
    largest = abs(x.real).max(axis=axis, initial=0)
    if np.iscomplexobj(x):
        largest = np.maximum(largest, abs(x.imag).max(axis=axis, initial=0))
    return np.frexp(largest)[1]


def scaled(x: Array, exponent: Any) -> Array:
    """x 2^exponent, rounded once."""
    with np.errstate(over="ignore", under="ignore"):
        if np.size(exponent) < x.size and x.dtype.char in "dD" and np.abs(exponent).max() < 1000:
            return _times(x, np.ldexp(1.0, exponent))  # several times faster
        real: Array = np.ldexp(x.real, exponent)
        if not np.iscomplexobj(x):
            return real
        result = real.astype(x.dtype)
        result.imag = np.ldexp(x.imag, exponent)
    return result


def _times(x: Array, factor: Any) -> Array:
    """Part by part, since a complex product would turn an infinite part into NaN."""
    result = np.empty_like(x)
    np.multiply(x.real, factor, out=result.real)
    if np.iscomplexobj(x):
        np.multiply(x.imag, factor, out=result.imag)
    return result


def underflow_unit(dtype: Any = np.float64) -> float:
    """At least what one underflow loses in a complex number of this precision."""
    info = np.finfo(dtype)
    return 2 * float(info.tiny if flushes_to_zero() else info.smallest_subnormal)


def scaled_above(x: Array, exponent: Any) -> Array:
    """At least x 2^exponent, plus what the underflow of a number that it bounds may lose."""
    result = scaled(x, exponent)
    small = (x > 0) & (result < 2.0**-960)  # above this the slack in x is larger than the unit
    return np.where(small, result + underflow_unit(), result)


def flushes_to_zero() -> bool:
    """Loading a library that was built with -ffast-math can put a thread into this mode."""
    tiny = sys.float_info.min
    return tiny / 2 * 2 != tiny


def rounds_to_nearest() -> bool:
    quarter = sys.float_info.epsilon / 4
    return 1 + quarter == 1 and 1 + 3 * quarter > 1
