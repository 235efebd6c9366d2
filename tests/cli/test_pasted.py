"""Pasted text is read as the matrix that it means, or refused. It never gives another."""

import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from cli import pasted
from cli.matrices import assert_exactly
from homotopy_eig._cli.files.content import ReadError
from homotopy_eig._cli.files.free_text.read import read_free_text


def short(value):
    return value[:60] if isinstance(value, str) else ""


@pytest.mark.parametrize(("text", "matrix"), pasted.READ, ids=short)
def test_what_people_paste(read, text, matrix):
    assert_exactly(read(text), matrix)
    assert_exactly(read(text.replace("\n", " \r\n") + "\r\n"), matrix)


@pytest.mark.parametrize(("text", "cause"), pasted.REFUSED, ids=short)
def test_near_misses_are_refused_with_their_place(read, text, cause):
    with pytest.raises(ReadError, match=cause):
        read(text)


@pytest.mark.parametrize("form", pasted.ARITHMETIC)
def test_arithmetic_on_a_literal_is_refused(read, form):
    for literal in pasted.LITERALS:
        with pytest.raises(ReadError, match=r"lines? \d"):
            read(form.format(literal))


@pytest.mark.parametrize("show", [str, repr])
@pytest.mark.parametrize("unit", [1, 1e-9, 1j])
def test_numpy_wraps_and_pads_its_rows(read, show, unit):
    rng = np.random.default_rng(0)
    a = rng.integers(-99, 99, (2, 14, 14)) / 2.0 ** rng.integers(0, 6, (2, 14, 14))
    a = a[0] + 1j * a[1] if unit == 1j else a[0] * unit
    np.testing.assert_allclose(read(show(a)).values, a, rtol=1e-15, strict=True)


def test_a_note_says_what_was_passed_over(read):
    assert read("K = [2 -1; -3 4];").notes == read(pasted.PLAIN).notes == ()
    assert read("# draft\nStiffness\n,a,b\na,2,-1\nb,-3,4\nEnd\nof it").notes == (
        "read order 2, and passed over '# draft' on line 1, 'Stiffness' on line 2, "
        "',a,b' on line 3, and text on 2 more, up to line 7",
        "the first column is taken as row labels, such as 'a'",
    )


def lines(rows, separator):
    return [separator.join(row) for row in rows]


def labelled(rows):
    names = [f"u{k}" for k in range(len(rows))]
    return [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]


LITERALS = {
    "MATLAB": lambda rows: "[" + "; ".join(lines(rows, " ")) + "]",
    "lines": lambda rows: "[\n" + "\n".join(lines(rows, ", ")) + "\n]",
    "Python": lambda rows: "np.array([[" + "], [".join(lines(rows, ", ")) + "]])",
    "NumPy": lambda rows: "[[" + "]\n [".join(lines(rows, " ")) + "]]",
    "Mathematica": lambda rows: "{{" + "}, {".join(lines(rows, ", ")) + "}}",
    "LaTeX": lambda rows: "\\begin{matrix}" + "\\\\\n".join(lines(rows, " & ")) + "\\end{matrix}",
}
LAYOUTS = {
    **LITERALS,
    "spaces": lambda rows: "\n".join(lines(rows, " ")),
    "commas": lambda rows: "\n".join(lines(rows, ",")),
    "title": lambda rows: "\n".join(["Stiffness of the beam", *lines(rows, "\t"), "End"]),
    "labels": lambda rows: "\n".join(lines(labelled(rows), ",")),
    "Markdown": lambda rows: "| " + " |\n| ".join(lines(labelled(rows), " | ")) + " |",
}
# Spellings with their values, and then those that have none that a file can hold.
CELLS = {
    **{"1/8": 0.125, "-3//4": -0.75, "2*10^3": 2000, "10^3": 1000, "2**3": 8, "50%": 0.5},
    **{"1+1": 2, "3-1": 2, "2*3": 6, "sqrt(4)": 2, "\\frac{1}{4}": 0.25, "½": 0.5, "2²": 4},
    **{"(1+1)": 2, "--2": 2, "1/2/2": 0.25, "1 + 1": 2, "2 * 3": 6, "- 2": -2, "$5": 5, "3!": 6},
    **dict.fromkeys(["x", "-k", "2k", "pi", "k/2", "oops", "f(1)", "[1]", "(1)", "1O", "1.2.3"]),
    **dict.fromkeys(["?", "-", ".", "...", "NaN", "#REF!", "1e", "'", "a + b", "1:3", "<1", "_"]),
}


@st.composite
def matrices(draw):
    """Often symmetric, where the first row and column look most like labels."""
    n = draw(st.integers(2, 4))
    entries = draw(st.lists(st.integers(-9, 9), min_size=n * n, max_size=n * n))
    a = np.reshape(entries, (n, n)) + 0.5
    return np.triu(a) + np.triu(a, 1).T if draw(st.booleans()) else a


def spelled(a):
    return [[str(x) for x in row] for row in a.tolist()]


def outcome(text):
    try:
        return read_free_text(text)
    except ReadError as error:
        assert re.search(r"lines? \d", str(error))  # noqa: PT017
        return None


@settings(max_examples=600)
@given(matrices(), st.sampled_from(list(LAYOUTS)), st.sampled_from(list(CELLS)), st.data())
def test_no_change_to_one_cell_gives_another_matrix(a, layout, cell, data):
    rows = spelled(a)
    assert_exactly(read_free_text(LAYOUTS[layout](rows)), a)
    i, j = data.draw(st.just((0, 0)) | st.tuples(*[st.integers(0, len(a) - 1)] * 2))
    rows[i][j], a[i, j] = cell, CELLS[cell]
    if (content := outcome(LAYOUTS[layout](rows))) and not np.array_equal(content.values, a):
        # A word in the corner, beside one rising list of numbers twice, is how labels look.
        assert (i, j, cell.isalpha()) == (0, 0, True)
        assert a[0, 1:].tolist() == a[1:, 0].tolist() == sorted(set(a[0, 1:]))
        assert "line 1 is taken as column labels" in content.notes or layout == "title"


OPERANDS = st.sampled_from(["2", "1e3", "k", "B", "(1 + k)", "eye(2)", "sqrt(2)", "1/3", "0.5i"])
OPERATORS = st.sampled_from(["*", "+", "-", "/", "\\", "^", ".*", "@", "**", "\N{MIDDLE DOT}"])
GAPS = st.sampled_from(["", " ", "\n", " \n\n "])
OPERATIONS = st.one_of(
    st.builds("{}{}{}{{}}".format, OPERANDS, OPERATORS, GAPS),
    st.builds("{} {}{}{{}}".format, OPERANDS, OPERATORS, GAPS),
    st.builds("{{}}{}{}{}".format, GAPS, OPERATORS, OPERANDS),
    st.builds("{{}}{}{} {}".format, GAPS, OPERATORS, OPERANDS),
    st.builds("{0}({1}{{}}{1})".format, st.from_regex("[g-l][a-z]{0,4}", fullmatch=True), GAPS),
    st.builds("-{}{{}}".format, GAPS),
    st.builds("{{}}{}{}".format, GAPS, st.sampled_from(["'", ".T", ".conj()", "^T"])),
)


@settings(max_examples=600)
@given(
    matrices(),
    st.sampled_from(list(LITERALS)),
    OPERATIONS,
    st.sampled_from(["{}", "K = {};", "Stiffness\nK = {}\nEnd of the file", ">> K = {}"]),
)
def test_no_operation_on_a_literal_is_passed_over(a, layout, operation, frame):
    assume(layout != "LaTeX" or ">>" not in frame)
    literal = LITERALS[layout](spelled(a))
    assert_exactly(read_free_text(frame.format(literal)), a)
    assert outcome(frame.format(operation.format(literal))) is None


@settings(max_examples=300)
@given(matrices(), st.sampled_from(list(LITERALS)), st.text(max_size=8), st.text(max_size=8))
def test_any_text_about_a_literal_is_noted_or_refused(a, layout, before, after):
    literal = LITERALS[layout](spelled(a))
    try:
        content = read_free_text(f"{before}\n{literal}\n{after}")
    except ReadError:
        return
    assert_exactly(content, a)
    assert content.notes or not re.search(r"\w", re.sub(r"\w+ *:?=\s*$", "", before) + after)


@given(st.lists(st.fractions(), min_size=4, max_size=4))
def test_fractions_round_to_the_nearest_doubles(entries):
    content = read_free_text("{} {}\n{} {}".format(*entries))
    assert content.values.ravel().tolist() == list(map(float, entries))
    assert (content.decimals is None) == all(Fraction(float(x)) == x for x in entries)
