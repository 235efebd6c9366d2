"""Matrices of numbers that no double holds."""

from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from flint import acb, arb, fmpq

from homotopy_eig import refine

LONG = 2**200 + 1
with mpmath.workprec(300), flint.ctx.workprec(300):
    NUMBERS = [  # with the exact real and imaginary part
        (-LONG, -LONG, 0),
        (np.int64(2**62 + 1), 2**62 + 1, 0),
        (Fraction(-1, 3), fmpq(-1, 3), 0),
        (Decimal("0.1"), fmpq(1, 10), 0),
        (Decimal("1e-320"), fmpq(1, 10**320), 0),
        (mpmath.mpf(-LONG) / 8, fmpq(-LONG, 8), 0),
        (mpmath.mpc(1, -LONG), 1, -LONG),
        (flint.fmpz(LONG), LONG, 0),
        (fmpq(2, 7), fmpq(2, 7), 0),
        (arb(-LONG) / 8, fmpq(-LONG, 8), 0),
        (acb(-1, LONG), -1, LONG),
    ]


@pytest.mark.parametrize(("x", "real", "imaginary"), NUMBERS, ids=[str(x)[:9] for x, *_ in NUMBERS])
def test_the_golden_ratio_times_a_number_of_each_type(x, real, imaginary):
    with flint.ctx.workprec(2000):
        true = acb(arb(real), arb(imaginary)) * (1 + arb(5).sqrt()) / 2
    for a in [[x, x], [x, 0.0]], np.array([[x, x], [x, 0]], dtype=object):
        value, _ = refine(a, complex(true), [1.618034, 1], digits=300)
        assert value.contains(true)
        assert value.rel_accuracy_bits() > 996


def test_hilberts_matrix_in_fractions():
    """Its least eigenvalue is 3e-23, and that of its doubles has another sign or size."""
    a = flint.fmpq_mat.hilbert(16, 16)
    with flint.ctx.workprec(1000):
        values, vectors = flint.acb_mat(flint.arb_mat(a)).eig(right=True)
    j = min(range(16), key=lambda k: abs(complex(values[k])))
    v = [complex(vectors[i, j]) for i in range(16)]
    for given in a, [[Fraction(1, i + k + 1) for k in range(16)] for i in range(16)]:
        value, _ = refine(given, complex(values[j]), v, digits=80)
        assert value.contains(values[j].real.mid())
        assert value.rel_accuracy_bits() > 265


def test_a_matrix_of_mpmath():
    assert refine(mpmath.matrix([[0, 4], [1, 0]]), 2.001, [2, 1])[0].contains(2)


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ("1", "holds a str"),
        (None, "holds a NoneType"),
        (Decimal("NaN"), "infs or NaNs"),
        (Decimal("Infinity"), "infs or NaNs"),
        (mpmath.inf, "infs or NaNs"),
        (mpmath.nan, "infs or NaNs"),
        (float("nan"), "infs or NaNs"),
        (Decimal("1e999999999"), "beyond the range"),
        (Decimal("1e-999999999"), "exponent"),
        (mpmath.mpf("1e-999999999"), "exponent"),
        (arb(1, 0.5), r"\.mid\(\)"),
    ],
    ids=repr,
)
def test_an_entry_that_is_no_exact_number_is_named(x, cause):
    with pytest.raises(ValueError, match=cause):
        refine([[x, 0], [0, Fraction(1, 3)]], 1 / 3, [0, 1])


def test_the_shape_of_objects_is_checked():
    with pytest.raises(ValueError, match="square"):
        refine([[Fraction(1, 3), 1]], 1, [1])
