"""The caller's matrix as exact fractions."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .._input.one_matrix import one_matrix
from .._types import AnyArray, Array

_LARGEST_EXPONENT = 10**5  # of 2 or 10; beyond it a short number has an enormous fraction


def exact_matrix(a: AnyArray) -> Array:
    """One square matrix, of machine numbers if it has only those, and else of objects."""
    if not hasattr(a, "dtype") and hasattr(a, "tolist"):  # a matrix of mpmath or python-flint
        a = a.tolist()
    if isinstance(a, list | tuple):
        guess = np.asarray(a)
        may_round = guess.dtype.kind in "fc" and (abs(guess) >= 2.0**53).any()  # a large integer
        a = np.asarray(a, dtype=object) if may_round else guess
    if type(a) is not np.ndarray or a.dtype.kind != "O":
        return one_matrix(a)
    one_matrix(np.broadcast_to(0.0, a.shape))
    return a


def fractions_of(a: Array) -> list[tuple[Fraction, Fraction]]:
    """The real and imaginary part of each entry, row by row."""
    return [
        (_fraction(getattr(x, "real", x)), _fraction(getattr(x, "imag", 0)))
        for x in a.ravel().tolist()
    ]


def _fraction(x: Any) -> Fraction:
    try:
        if hasattr(x, "man_exp"):
            return _from_binary(x)
        if isinstance(x, Decimal):
            _require_moderate(x.adjusted() if x else 0)
        if hasattr(x, "as_integer_ratio"):
            return Fraction(*x.as_integer_ratio())
        if isinstance(x, np.integer | np.bool_):
            return Fraction(int(x))
        return Fraction(int(x.numerator), int(x.denominator))
    except AttributeError:
        raise ValueError(f"a must hold numbers, but it has a {type(x).__name__}") from None
    except (OverflowError, ValueError) as error:
        raise ValueError(f"a must hold finite, exact numbers, but it has {x}: {error}") from None


def _from_binary(x: Any) -> Fraction:
    """An mpf of mpmath, or an arb of python-flint."""
    if hasattr(x, "rad") and x.rad() != 0:
        raise ValueError("pass a ball's .mid(), or a Fraction")
    if not abs(x) < float("inf"):
        raise ValueError("infs and NaNs have no eigenvalues")
    mantissa, exponent = map(int, x.man_exp() if callable(x.man_exp) else x.man_exp)
    _require_moderate(exponent + mantissa.bit_length())
    return (-1 if x < 0 else 1) * abs(mantissa) * Fraction(2) ** exponent


def _require_moderate(exponent: int) -> None:
    if abs(exponent) > _LARGEST_EXPONENT:
        raise ValueError(f"its exponent is beyond {_LARGEST_EXPONENT}")
