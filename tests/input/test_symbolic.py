"""SymPy's numbers reach the solver exactly, or within a radius that holds."""

from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, ctx, fmpq

import homotopy_eig.numpy as like_numpy
from homotopy_eig import certify, homotopy_eig, homotopy_eigh, homotopy_polyeig, refine
from homotopy_eig._input.entries import parts_of

sympy = pytest.importorskip("sympy")

HIDDEN_ZERO = "((1 + sqrt(2))**2 - 3 - 2*sqrt(2))"


@pytest.mark.parametrize(
    ("text", "real", "imaginary"),
    [
        ("0", 0, 0),
        ("2/3", Fraction(2, 3), 0),
        ("I", 0, 1),
        ("1/3 - I/7", Fraction(1, 3), Fraction(-1, 7)),
        ("10**40 + 1", 10**40 + 1, 0),
        ("Float(2**70 + 1, 30) * I", 0, 2**70 + 1),
        ("(1 + I) * (2 + I)", 1, 3),
    ],
)
def test_rational_parts_are_exact(text, real, imaginary):
    found = [(Fraction(x.top, x.bottom), x.radius) for x in parts_of(sympy.sympify(text), "a")]
    assert found == [(real, 0), (imaginary, 0)]


IN_FLINT = {
    "sqrt(2) * I": lambda: acb(-2).sqrt(),
    "(-1)**(1/3)": lambda: acb(-1).root(3),
    "sqrt(1 - pi)": lambda: (1 - acb.pi()).sqrt(),
    "2**I / E": lambda: acb(2) ** acb(0, 1) / acb(1).exp(),
    "exp(2*pi*I/7)": lambda: (acb(2) / 7).exp_pi_i(),
    "cos(pi/7) + sin(1 + I)": lambda: (acb(1) / 7).cos_pi() + acb(1, 1).sin(),
    "log(3, 2) + log(-1 - I)": lambda: acb(3).log() / acb(2).log() + acb(-1, -1).log(),
    "tan(1) + I*tanh(2)": lambda: acb(arb(1).tan(), arb(2).tanh()),
    "atan(2)": lambda: acb(2).atan(),
    "asin(2)": lambda: acb(2).asin(),
    "acosh(-2)": lambda: acb(-2).acosh(),
    "acosh(-pi)": lambda: (-acb.pi()).acosh(),
    "asech(-1/3)": lambda: acb(-3).acosh(),
    "tanh(0.1 + sqrt(2))": lambda: (0.1 + acb(2).sqrt()).tanh(),
    "cosh(0.1 + sqrt(2))": lambda: (0.1 + acb(2).sqrt()).cosh(),
    "asin(0.3 * sqrt(2))": lambda: (0.3 * acb(2).sqrt()).asin(),
    "GoldenRatio**-3": lambda: acb(5).sqrt() - 2,
    "EulerGamma - Catalan": lambda: acb(arb.const_euler() - arb.const_catalan()),
    "exp(-exp(100))": lambda: (-acb(100).exp()).exp(),
    f"10**300 * {HIDDEN_ZERO}": lambda: acb(0),
}


def assert_encloses(x, truth):
    """`truth` gives the value in python-flint."""
    parts = parts_of(x, "a")
    with ctx.workprec(8000):
        value = truth()
        for part, true in zip(parts, (value.real, value.imag), strict=True):
            assert abs(true - fmpq(part.top, part.bottom)) <= part.radius < 1e-300, x


@pytest.mark.parametrize("text", IN_FLINT)
def test_an_expression_is_within_its_radius(text):
    assert_encloses(sympy.sympify(text), IN_FLINT[text])


def atanh(z):
    """That of acb is not exactly real on the real segment."""
    return acb(z.real.atanh()) if z.imag == 0 and abs(z) < 1 else z.atanh()


FUNCTIONS = {
    **{
        name + h: getattr(acb, name + h)
        for name in ("sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos")
        for h in ("", "h")
    },
    "atan": lambda z: -1j * atanh(1j * z),
    "atanh": atanh,
    "acot": lambda z: -1j * atanh(1j / z),
    "asec": lambda z: (1 / z).acos(),
    "acsc": lambda z: (1 / z).asin(),
    "acoth": lambda z: atanh(1 / z),
    "asech": lambda z: (1 / z).acosh(),
    "acsch": lambda z: (1 / z).asinh(),
    "exp": acb.exp,
    "log": acb.log,
}
# On every branch cut, to both sides of it, and in every quadrant.
ARGUMENTS = {
    f"({size}) * ({turn})": lambda value=value, unit=unit: value() * acb(unit)
    for size, value in {
        "1/3": lambda: acb(1) / 3,
        "7/3": lambda: acb(7) / 3,
        "0.1 + sqrt(2)": lambda: 0.1 + acb(2).sqrt(),
        "0.3 * sqrt(2)": lambda: 0.3 * acb(2).sqrt(),
        "3 + I / 2**130": lambda: acb(3, 2.0**-130),
        "3 - I / 2**130": lambda: acb(3, -(2.0**-130)),
        "1/4 + 3*I/2": lambda: acb(0.25, 1.5),
    }.items()
    for turn, unit in {"1": 1, "I": 1j, "-1": -1, "-I": -1j}.items()
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_its_principal_value_and_a_float_is_exact(name):
    for text, z in ARGUMENTS.items():
        x = getattr(sympy, name)(sympy.sympify(text), evaluate=False)
        assert_encloses(x, lambda z=z: FUNCTIONS[name](z()))


@pytest.mark.parametrize(("y", "x"), [(1, 3), (1, -3), (-1, -3), (-1, 3), (0, -3), (-1, 0)])
def test_the_angle_of_a_point(y, x):
    assert_encloses(sympy.atan2(y, x, evaluate=False), lambda: acb(acb(x, y).arg()))


def test_functions_that_sympy_would_simplify():
    assert_encloses(sympy.sec(sympy.I, evaluate=False), lambda: acb(1).sech())
    assert_encloses(sympy.csc(-1, evaluate=False), lambda: acb(-1).csc())
    assert_encloses(sympy.sec(sympy.pi, evaluate=False), lambda: acb(-1))
    with pytest.raises(ValueError, match="a divisor that may be 0"):
        parts_of(sympy.csc(sympy.pi, evaluate=False), "a")


def test_numbers_longer_than_the_working_precision():
    x = sympy.Float(sympy.Rational(1, 4) + sympy.Rational(1, 2**2400), 800)
    assert_encloses(x ** sympy.sqrt(2), lambda: (0.25 + acb(2) ** -2400) ** acb(2).sqrt())
    power = sympy.Pow(sympy.Rational(1, 2), 2**2300 + 1, evaluate=False)
    assert_encloses(power, lambda: acb(0.5) ** (2**2300 + 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("y + I*x", "b must hold numbers, but it depends on x, y"),
        ("true", "b must hold numbers"),
        ("oo*I", "infs or NaNs, but b does"),
        ("zoo", "infs or NaNs, but b does"),
        ("nan", "infs or NaNs, but b does"),
        ("exp(1000)", "b has entries beyond the range"),
        ("exp(exp(exp(100)))", "b has entries beyond the range"),
        ("1 + zeta(3)", "with zeta, .* round it"),
        (f"1 / {HIDDEN_ZERO}", "a divisor that may be 0"),
        (f"sqrt(-1 + I*{HIDDEN_ZERO})", "branch cut"),
    ],
)
def test_what_has_no_bound_is_named(text, message):
    with pytest.raises(ValueError, match=message):
        homotopy_eig([[1]], [[sympy.sympify(text)]])


def test_the_solvers_take_a_matrix_of_sympy(backend):
    """The eigenvalues are -2 and 2."""
    a = sympy.sympify("Matrix([[1, sqrt(3)*I], [-sqrt(3)*I, -1]])")
    options = {"rtol": 1e-15, "backend": backend}
    proofs = [
        homotopy_eig(a, **options).certificate,
        homotopy_eigh(a, sympy.eye(2), **options).certificate,
        homotopy_polyeig(a, -sympy.eye(2), **options).certificate,
        certify(a, *homotopy_eig(a)),
    ]
    for proof in proofs:
        w, radius = proof.eigenvalues, proof.eigenvalue_radius
        assert sorted(np.sign(w.real)) == [-1, 1]
        assert (abs(w - 2 * np.sign(w.real)) <= radius).all()
        assert (radius < 1e-14).all()


def test_roots_drop_a_leading_float_that_is_zero():
    found = like_numpy.roots([sympy.Float(0), 1, -3 * sympy.I, -2, 0])
    assert np.allclose(sorted(found, key=abs), [0, 1j, 2j], rtol=1e-14, atol=0)


def test_refine_takes_rational_parts():
    value, _ = refine(sympy.Matrix([[0, sympy.I], [-sympy.I, 0]]) / 3, 0.33, [1, -1j], digits=40)
    with ctx.workprec(200):
        assert abs(3 * value - 1) < 1e-39
