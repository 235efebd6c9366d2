"""Bounds on a number of SymPy, such as 1/3 + I/7 or sqrt(2).

SymPy's `evalf` only estimates its error, so the expression is evaluated in interval arithmetic.
"""

import functools
import math
from typing import Any

import mpmath
import sympy
from sympy.functions.elementary.hyperbolic import HyperbolicFunction, InverseHyperbolicFunction
from sympy.functions.elementary.trigonometric import (
    InverseTrigonometricFunction,
    TrigonometricFunction,
)

from .operand import not_finite, out_of_range

Bounds = tuple[Any, Any]  # the least and the greatest value, as numbers of SymPy or mpmath

_INTERVALS = type(mpmath.iv)()  # our own, so that the caller's precision stays
_INTERVALS.prec = 2200  # from the largest double to below the least
# Of a part of the expression. The exponential of a larger number takes too long.
_LARGEST = _INTERVALS.mpf(2) ** 5000
# mpmath may round a transcendental function to the wrong side, by a unit in the last place.
_MARGIN = 1 + _INTERVALS.mpf([-1, 1]) / 2 ** (_INTERVALS.prec - 32)


class _NoBoundError(Exception):
    """Its argument is the part of the expression that has none."""


def _logarithm(z: Any) -> Any:
    """An interval that meets 0, or both sides of the branch cut, has no narrow image."""
    if z.real.a > 0 or 0 not in z.imag:
        return _INTERVALS.log(z) * _MARGIN
    if z.imag == 0 and z.real.b < 0:
        return _INTERVALS.mpc(_INTERVALS.log(-z.real), _INTERVALS.pi) * _MARGIN
    raise _NoBoundError("a root or logarithm at 0 or on the branch cut")


_OPERATIONS: dict[type, Any] = {
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.Pow: lambda base, exponent: _INTERVALS.exp(exponent * _logarithm(base)) * _MARGIN,
    sympy.exp: lambda z: _INTERVALS.exp(z) * _MARGIN,
    sympy.log: lambda z, base=None: _logarithm(z) / (1 if base is None else _logarithm(base)),
    sympy.sin: lambda z: _INTERVALS.sin(z) * _MARGIN,
    sympy.cos: lambda z: _INTERVALS.cos(z) * _MARGIN,
    sympy.Abs: abs,
    sympy.re: lambda z: z.real,
    sympy.im: lambda z: z.imag,
    sympy.conjugate: lambda z: _INTERVALS.mpc(z.real, -z.imag),
    type(sympy.I): lambda: _INTERVALS.mpc(0, 1),
    type(sympy.pi): lambda: _INTERVALS.pi * _MARGIN,
    type(sympy.E): lambda: _INTERVALS.e * _MARGIN,
    type(sympy.EulerGamma): lambda: _INTERVALS.euler * _MARGIN,
    type(sympy.Catalan): lambda: _INTERVALS.catalan * _MARGIN,
}
# What SymPy can write in those operations, and the one to ask it for.
_REWRITTEN = {
    TrigonometricFunction: sympy.exp,
    HyperbolicFunction: sympy.exp,
    InverseTrigonometricFunction: sympy.log,
    InverseHyperbolicFunction: sympy.log,
    sympy.NumberSymbol: sympy.sqrt,
}


def bounds_of(x: Any, name: str) -> tuple[Bounds, Bounds]:
    """Of the real and the imaginary part. Both ends of a rational part are that part itself."""
    if not isinstance(x, sympy.Expr):
        raise ValueError(f"{name} must hold numbers, but it holds a {type(x).__name__}")
    if symbols := ", ".join(sorted(map(str, x.free_symbols))):
        raise ValueError(f"{name} must hold numbers, but it depends on {symbols}: call .subs()")
    real, rest = x.as_coeff_Add()
    imaginary, unit = rest.as_coeff_Mul()
    if x is sympy.zoo or not (real.is_finite and imaginary.is_finite):
        raise not_finite(name)
    if unit is sympy.I or rest is sympy.S.Zero:
        return (real, real), (imaginary, imaginary)
    try:
        z = _enclose(x)
    except OverflowError:
        raise out_of_range(name) from None
    except _NoBoundError as error:
        raise ValueError(
            f"{name} holds an expression with {error}, for which there is no proved bound: "
            "round it with .evalf()"
        ) from None
    return _ends(z.real), _ends(z.imag)


def _ends(interval: Any) -> Bounds:
    low, high = map(mpmath.mp.make_mpf, interval._mpi_)
    return low, high


@functools.lru_cache(maxsize=1024, typed=True)  # entries and their parts often repeat
def _enclose(x: Any) -> Any:
    z = _evaluate(x)
    if not all(map(mpmath.isfinite, (*_ends(z.real), *_ends(z.imag)))):
        raise _NoBoundError("a divisor that may be 0")
    if abs(z).b > _LARGEST:
        raise OverflowError
    return z


def _evaluate(x: Any) -> Any:
    if x.is_Rational:
        return _INTERVALS.mpf(x.p) / x.q
    if x.is_Float:
        return _INTERVALS.mpf(mpmath.mp.make_mpf(x._mpf_))
    if x.is_Pow and x.exp.is_Integer:
        power = _enclose(x.base) ** abs(x.exp.p)
        return power if x.exp.p >= 0 else 1 / power
    if (operation := _OPERATIONS.get(type(x))) is not None:
        return operation(*map(_enclose, x.args))
    if isinstance(x, sympy.AlgebraicNumber):
        return _enclose(x.as_expr())
    for kind, target in _REWRITTEN.items():
        if isinstance(x, kind) and (other := x.rewrite(target, deep=False)) != x:
            return _enclose(other)
    raise _NoBoundError(type(x).__name__)
