"""The sum of doubles that stands for an exact number is within its bound of it."""

from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from homotopy_eig._input import exact

RATIOS = st.builds(
    lambda x, exponent: x * Fraction(2) ** exponent,
    st.fractions(-(10**30), 10**30),
    st.integers(-1200, 900),
)


def lost(a, index, x):
    return abs(x - sum(Fraction(term[index]) for term in (a.values, *a.tails)))


@given(st.lists(RATIOS, min_size=1, max_size=5), st.integers(1, 19))
@example([1 + Fraction(1, 2**1074), Fraction(1, 2**1075), Fraction(0), Fraction(2**53 + 1)], 2)
def test_each_term_adds_the_digits_of_a_double(numbers, most):
    with np.errstate(all="raise"):
        a = exact.from_exact(np.array(numbers, dtype=object), most=most)
    assert len(a.tails) < most
    for k, x in enumerate(numbers):
        error = Fraction(0 if a.error is None else a.error[k])
        assert a.values[k] == float(x)
        assert lost(a, k, x) <= error <= abs(x) / 2 ** (53 * most - 1) + Fraction(2e-323)
        assert (error == 0) == (lost(a, k, x) == 0)


def test_entries_keep_their_places_across_blocks(monkeypatch):
    monkeypatch.setattr(exact, "_BLOCK", 4)
    integers = (np.arange(9).astype(object) * (2**80 + 1)).reshape(3, 3).T
    a = exact.from_exact(integers)
    assert a.error is None
    assert all(lost(a, index, x) == 0 for index, x in np.ndenumerate(integers))


@pytest.mark.parametrize("x", [np.int64(-(2**63) + 1), np.uint64(2**64 - 1), np.longdouble(1) / 3])
def test_long_machine_numbers_are_exact(x):
    a = exact.to_exact(np.array([x]))
    assert a.error is None
    assert lost(a, 0, Fraction(*x.item().as_integer_ratio())) == 0


def test_complex_numbers_and_balls():
    entries = [mpmath.mpc(0.5, -3), flint.acb(flint.arb(1, 0.25), flint.arb(2, 0.5)), 1j, True]
    a = exact.from_exact(np.array(entries, dtype=object))
    assert a.values.tolist() == [0.5 - 3j, 1 + 2j, 1j, 1]
    assert (a.error > 0).tolist() == [False, True, False, False]
    assert 0.75 <= a.error[1] < 0.76


@pytest.mark.parametrize(
    "x", [10**309, Decimal("-1e309"), Decimal("1e99999999"), mpmath.exp(1e9)], ids=range(4)
)
def test_a_number_beyond_the_range_is_refused(x):
    with pytest.raises(ValueError, match="b has entries beyond the range"):
        exact.from_exact(np.array([x], dtype=object), "b")


def test_a_number_below_the_range_is_a_radius():
    a = exact.from_exact(np.array([Decimal("1e-99999999"), Decimal("0e-99999999")], dtype=object))
    assert not a.values.any()
    assert a.error[1] == 0 < a.error[0] < 1e-320
