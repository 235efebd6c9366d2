"""Bounds on a number of SymPy, such as 1/3 + I/7 or sqrt(2).

SymPy's `evalf` only estimates its error, so the expression is evaluated in interval arithmetic.
SymPy never rewrites a function of it: that would round the Floats in the argument.
"""

import functools
import math
from typing import Any

import mpmath
import sympy

from .operand import not_finite, out_of_range

Bounds = tuple[Any, Any]  # the least and the greatest value, as numbers of SymPy or mpmath

_INTERVALS = type(mpmath.iv)()  # our own, so that the caller's precision stays
_INTERVALS.prec = 2200  # from the largest double to below the least
# Of a part of the expression. The exponential of a larger number takes too long.
_LARGEST = _INTERVALS.mpf(2) ** 5000
# mpmath may round a transcendental function to the wrong side, by a unit in the last place.
_MARGIN = 1 + _INTERVALS.mpf([-1, 1]) / 2 ** (_INTERVALS.prec - 32)
_I = _INTERVALS.mpc(0, 1)


class _NoBoundError(Exception):
    """Its argument is the part of the expression that has none."""


def _inverse(z: Any) -> Any:
    if 0 in abs(z):
        raise _NoBoundError("a divisor that may be 0")
    return 1 / z


def _exp(z: Any) -> Any:
    return _INTERVALS.exp(z) * _MARGIN


def _log(z: Any) -> Any:
    """An interval that meets 0, or both sides of the branch cut, has no narrow image."""
    if z.real.a > 0 or 0 not in z.imag:
        return _INTERVALS.log(z) * _MARGIN
    if z.imag == 0 and z.real.b < 0:
        return _INTERVALS.mpc(_INTERVALS.log(-z.real), _INTERVALS.pi) * _MARGIN
    raise _NoBoundError("a root or logarithm at 0 or on the branch cut")


def _sqrt(z: Any) -> Any:
    """The root of a negative number is exactly imaginary, so that a product of two is real."""
    return _I * _sqrt(-z.real) if z.imag == 0 and z.real.b < 0 else _exp(_log(z) / 2)


def _sinh(z: Any) -> Any:
    return (_exp(z) - _exp(-z)) / 2


def _cosh(z: Any) -> Any:
    return (_exp(z) + _exp(-z)) / 2


def _sin(z: Any) -> Any:
    """mpmath's complex sine subtracts exponentials, whose errors a margin would then not cover."""
    return _INTERVALS.sin(z.real) * _MARGIN if z.imag == 0 else -_I * _sinh(_I * z)


def _cos(z: Any) -> Any:
    return _INTERVALS.cos(z.real) * _MARGIN if z.imag == 0 else _cosh(_I * z)


def _asinh(z: Any) -> Any:
    return _log(z + _sqrt(z**2 + 1))


def _atanh(z: Any) -> Any:
    return (_log(1 + z) - _log(1 - z)) / 2


_OPERATIONS: dict[type, Any] = {
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.Pow: lambda base, exponent: _exp(exponent * _log(base)),
    sympy.exp: _exp,
    sympy.log: lambda z, base=None: _log(z) * (1 if base is None else _inverse(_log(base))),
    sympy.sin: _sin,
    sympy.cos: _cos,
    sympy.tan: lambda z: _sin(z) * _inverse(_cos(z)),
    sympy.cot: lambda z: _cos(z) * _inverse(_sin(z)),
    sympy.sec: lambda z: _inverse(_cos(z)),
    sympy.csc: lambda z: _inverse(_sin(z)),
    sympy.sinh: _sinh,
    sympy.cosh: _cosh,
    sympy.tanh: lambda z: _sinh(z) * _inverse(_cosh(z)),
    sympy.coth: lambda z: _cosh(z) * _inverse(_sinh(z)),
    sympy.sech: lambda z: _inverse(_cosh(z)),
    sympy.csch: lambda z: _inverse(_sinh(z)),
    sympy.asin: lambda z: -_I * _asinh(_I * z),
    sympy.acos: lambda z: _INTERVALS.pi * _MARGIN / 2 + _I * _asinh(_I * z),
    sympy.atan: lambda z: -_I * _atanh(_I * z),
    sympy.atan2: lambda y, x: -_I * _log((x + _I * y) * _inverse(_sqrt(x**2 + y**2))),
    sympy.asinh: _asinh,
    sympy.acosh: lambda z: _log(z + _sqrt(z + 1) * _sqrt(z - 1)),
    sympy.atanh: _atanh,
    sympy.Abs: abs,
    sympy.re: lambda z: z.real,
    sympy.im: lambda z: z.imag,
    sympy.conjugate: lambda z: _INTERVALS.mpc(z.real, -z.imag),
    type(sympy.I): lambda: _I,
    type(sympy.pi): lambda: _INTERVALS.pi * _MARGIN,
    type(sympy.E): lambda: _INTERVALS.e * _MARGIN,
    type(sympy.EulerGamma): lambda: _INTERVALS.euler * _MARGIN,
    type(sympy.Catalan): lambda: _INTERVALS.catalan * _MARGIN,
}
_OF_THE_INVERSE = {  # acot(z) is atan(1 / z)
    sympy.acot: sympy.atan,
    sympy.asec: sympy.acos,
    sympy.acsc: sympy.asin,
    sympy.acoth: sympy.atanh,
    sympy.asech: sympy.acosh,
    sympy.acsch: sympy.asinh,
}


def bounds_of(x: Any, name: str) -> tuple[Bounds, Bounds]:
    """Of the real and the imaginary part. Both ends of a rational part are that part itself."""
    if not isinstance(x, sympy.Expr):
        raise ValueError(f"{name} must hold numbers, but it holds a {type(x).__name__}")
    if symbols := ", ".join(sorted(map(str, x.free_symbols))):
        raise ValueError(f"{name} must hold numbers, but it depends on {symbols}: call .subs()")
    real, rest = x.as_coeff_Add()
    # Some versions of SymPy split 0 into 1 * 0.
    imaginary, unit = (rest, sympy.I) if rest is sympy.S.Zero else rest.as_coeff_Mul()
    if x is sympy.zoo or not (real.is_finite and imaginary.is_finite):
        raise not_finite(name)
    if unit is sympy.I:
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
    if abs(z).b > _LARGEST:
        raise OverflowError
    return z


def _evaluate(x: Any) -> Any:
    if x.is_Rational:
        return _INTERVALS.mpf(x.p) / x.q
    if x.is_Float:  # + rounds outward. mpmath's logarithm can be wrong for a longer number
        return +_INTERVALS.mpf(mpmath.mp.make_mpf(x._mpf_))
    if x.is_Pow and x.exp.is_Integer and x.exp.p.bit_length() <= _INTERVALS.prec:
        power = _enclose(x.base) ** abs(x.exp.p)
        return power if x.exp.p >= 0 else _inverse(power)
    if (operation := _OPERATIONS.get(type(x))) is not None:
        return operation(*map(_enclose, x.args))
    if (function := _OF_THE_INVERSE.get(type(x))) is not None:
        return _OPERATIONS[function](_inverse(_enclose(*x.args)))
    if isinstance(x, sympy.AlgebraicNumber):
        return _enclose(x.as_expr())
    if x.is_NumberSymbol and (roots := x.rewrite(sympy.sqrt)) != x:  # such as the golden ratio
        return _enclose(roots)
    raise _NoBoundError(type(x).__name__)
