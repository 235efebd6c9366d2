"""The sum of doubles that stands for a file's decimals is within its bound of them."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from cli.printed import Decimals, assert_table_true, rows_of
from homotopy_eig import homotopy_eig
from homotopy_eig._cli import solve
from homotopy_eig._cli.files import exact
from homotopy_eig._cli.files.first_tail import RELATIVE_ERROR, first_tail
from homotopy_eig._cli.files.numbers import parse_numbers

BANNER = "%%MatrixMarket matrix "
DECIMALS = st.one_of(
    st.builds("{}e{}".format, st.integers(-(10**25), 10**25), st.integers(-360, 280)),
    st.builds("{:.{}g}".format, st.floats(-1e308, 1e308), st.sampled_from([3, 17, 19, 800])),
    st.integers(-(2**70), 2**70).map(str),
)


def operand(content, demanding):
    """Without `demanding`, as for a large matrix."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "_SMALL", 0)
        return exact.as_operand(content, demanding)


def check_entry(a, index, real, imag, digits):
    terms = [x[index] for x in (a.values, *a.tails)]
    lost = (Fraction(real) - sum(Fraction(z.real) for z in terms)) ** 2
    lost += (Fraction(imag) - sum(Fraction(z.imag) for z in terms)) ** 2
    error = Fraction(0 if a.error is None else a.error[index])
    assert lost <= error**2
    assert error <= (abs(Fraction(real)) + abs(Fraction(imag))) / 10**digits + Fraction(1e-322)


@given(DECIMALS, DECIMALS)
@example("0.1", "0")
@example("0", "1e-400")
@example("9007199254740993", "0.99999999999999999")
@example("9999999999999999999e-250", "10000000000000000001e250")
@example("1.7976931348623158e308", "2.4703282292062328e-324")
@example("0." + "0" * 29 + "1", "1e-" + "0" * 40 + "1")
def test_the_error_covers_what_the_tails_leave(real, imag):
    content = parse_numbers([f"{real}+{imag}j"], str)
    is_double = all(Fraction(x) == Fraction(float(x)) for x in (real, imag))
    assert (content.decimals is None) == is_double
    check_entry(operand(content, demanding=False), 0, real, imag, 30)
    check_entry(operand(content, demanding=True), 0, real, imag, 280)


@given(st.fractions(), st.fractions())
@example(Fraction(1, 3), Fraction(-1, 2**60))
@example(Fraction(10**400 + 1, 10**399), Fraction(1, 10**400))
def test_a_fraction_is_as_exact_as_a_decimal(real, imag):
    content = parse_numbers([f"{real}+{imag}*I"], str)
    check_entry(operand(content, demanding=False), 0, real, imag, 30)
    check_entry(operand(content, demanding=True), 0, real, imag, 280)


def test_a_common_factor_is_exact(read):
    a = operand(read("1.0e-03 *\n0.1000 0\n0 0.7000 - 0.3000i"), demanding=True)
    check_entry(a, (0, 0), "0.0001", "0", 280)
    check_entry(a, (1, 1), "0.0007", "-0.0003", 280)


def test_the_first_tail_of_many_spellings():
    rng = np.random.default_rng(0)
    mantissas = rng.integers(10**19, size=4000, dtype=np.uint64) >> rng.integers(
        0, 2, 4000, np.uint64
    ) * rng.integers(0, 60, 4000, np.uint64)
    cells = []
    for k, m in enumerate(map(str, mantissas.tolist())):
        point, exponent = rng.integers(len(m) + 1), rng.integers(-230, 230)
        suffix = ["", f"e{exponent}", f"E{exponent:+04}"][k % 3]
        cells.append(f"{['', '-', '+', ''][k % 4]}{m[:point]}.{m[point:]}{suffix}")
    nearest = np.array(list(map(float, cells)))
    tail, known = first_tail(cells * 5, np.tile(nearest, 5))  # more than one block
    assert known.all()
    assert (tail.reshape(5, -1) == tail[:4000]).all()
    for cell, x, t in zip(cells, map(Fraction, nearest), map(Fraction, tail), strict=False):
        assert abs(Fraction(Decimal(cell)) - x - t) <= abs(x) * Fraction(RELATIVE_ERROR) * 22 / 64


def test_an_exponent_too_long_for_any_library(read):
    a = exact.as_operand(read("1e-" + "9" * 30), demanding=True)
    assert a.values == 0 < a.error < 1e-320


def test_tails_that_do_not_fit_join_the_error(read, monkeypatch):
    monkeypatch.setattr(exact, "_TAIL_ENTRIES", 0)
    a = exact.as_operand(read("0.1"), demanding=True)
    assert len(a.tails) == 2
    check_entry(a, (0, 0), "0.1", "0", 47)


@pytest.mark.parametrize("demanding", [False, True])
@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("1 0.1\n2 0.3+0.7i", "1 0.1\n2 0.3+0.7i"),
        (f"{BANNER}array complex general\n2 2\n1 0\n2 0\n0 0.1\n3 0\n", "1 0+0.1i\n2 3"),
        (f"{BANNER}coordinate real skew-symmetric\n2 2 1\n2 1 0.1\n", "0 -0.1\n0.1 0"),
        (
            f"{BANNER}coordinate complex hermitian\n2 2 2\n1 1 0.3 0\n2 1 0.1 0.7\n",
            "0.3 0.1-0.7i\n0.1+0.7i 0",
        ),
        ("\n3 1 1 1\nRSA 2 2 2\n(3I2) (2I2) (2D8.1)\n1 3 3\n1 2\n.3D0 .1D0\n", "0.3 0.1\n0.1 0"),
    ],
)
def test_a_tail_stands_where_its_entry_does(read, text, table, demanding):
    a, truth = operand(read(text), demanding), Decimals(table)
    for index in np.ndindex(2, 2):
        check_entry(a, index, truth.real[index], truth.imag[index], 30)


def test_the_eigenvalues_of_a_markov_chain_in_thirds(run, tmp_path):
    (path := tmp_path / "a.txt").write_text("1/3 2/3\n1/7 6/7")
    rows = rows_of(run(str(path), "--rtol", "1e-15"))
    for (real, _, radius, *_), true in zip(rows, [Fraction(4, 21), 1], strict=True):
        assert abs(Fraction(real) - true) <= Fraction(radius) < 1e-15


def test_one_proof_gives_the_eigenvalues_of_the_decimals(run, tmp_path, monkeypatch):
    """Hilbert's matrix to 40 places. In doubles its least eigenvalue has no correct digit."""
    text = "\n".join(" ".join(f"{10**40 // (i + j + 1)}e-40" for j in range(14)) for i in range(14))
    (path := tmp_path / "a.txt").write_text(text)
    calls = []
    monkeypatch.setattr(
        solve, "homotopy_eig", lambda a, b, **k: calls.append(a) or homotopy_eig(a, **k)
    )
    table = run(str(path), "--rtol", "1e-15", "--atol", "0")
    assert len(calls) == 1
    assert_table_true(table, Decimals(text))
    assert all(float(row[2]) < 1.3e-15 * float(row[0]) for row in rows_of(table))
