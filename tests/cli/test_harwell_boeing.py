"""Harwell-Boeing and Rutherford-Boeing files."""

import gzip
import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from cli.matrices import COMPLEX, REAL, assert_exactly, read_matrix
from homotopy_eig._cli.files.content import ReadError

RUA = """\
A small matrix                                                          SMALL
             5             1             1             3             0
RUA                        3             3             8             0
(16I5)          (16I5)          (1P3D12.4)
    1    4    7    9
    1    2    3    1    2    3    2    3
  1.5000D+00  4.0000D+00 -7.0000D+00
 -2.0000D+00  2.5000D-01  8.0000D+00
  6.0000D+00  1.2500D+03
"""
WITH_RIGHT_SIDE = (
    RUA.replace("3             0\nRUA", "3             1\nRUA").replace(
        "D12.4)\n", "D12.4)          (3F5.1)\nF                          1\n"
    )
    + "  1.0  2.0  3.0\n"
)
TOUCHING = """\
1234
4 1 1 2
rua 3 3 8 0
(4I1) (8I1) (4E10.4)
1479
12312323
0.1500E+010.4000E 01-.7000E+01-.2000E+01
0.2500E+000.8000+0010.6000E+010.1250E+04
"""
SPELLINGS = {
    "aligned": RUA,
    "padded": "".join(f"{line:80}\n" for line in RUA.splitlines()),
    "no title": "\n" + RUA.partition("\n")[2],
    "no last line end": RUA.rstrip(),
    "blank lines": RUA.replace("\n", "\n\n"),
    "single blanks": "".join(" ".join(line.split()) + "\n" for line in RUA.splitlines()),
    "right side": WITH_RIGHT_SIDE,
    "fields that touch": TOUCHING,
    **{
        form: RUA.replace("(1P3D12.4)", form)
        for form in ("(1P,3E12.4)", "(3(1PE12.4))", "(3es12.4e2)", "( 3G12.4 )")
    },
    **{
        form: RUA.replace("(1P3D12.4)", form)
        for form in ("(3(1X,E11.4))", "(E12.4,TR1,D11.4,:,G12.4)", "(1P,(3(1(x,d11.4))))")
    },
    "a margin on the first line": TOUCHING.replace("(8I1)", "(2X,2(2I1))").replace(
        "12312323", "  1231\n2323"
    ),
    "gaps between touching fields": TOUCHING.replace("(8I1)", "(2(4I1,1X))").replace(
        "12312323", "1231 2323"
    ),
}


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_spellings(read, text):
    assert_exactly(read(text), REAL)
    assert_exactly(read(gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))), REAL)


def test_a_file_that_scipy_wrote(read):
    rng = np.random.default_rng(0)
    a = rng.standard_normal((12, 12)) * (rng.random((12, 12)) < 0.4)
    scipy.io.hb_write(stream := io.StringIO(), scipy.sparse.csc_matrix(a))
    np.testing.assert_array_equal(read(stream.getvalue()).values, a)


def order_two(kind, pointers, rows, values=""):
    form = "(8I3)" if kind[0] == "I" else "(8F5.1)" if values else ""
    count = len(rows.split())
    return f"\n3 1 1 1\n{kind} 2 2 {count} 0\n(3I2) (4I2) {form}\n{pointers}\n{rows}\n{values}\n"


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        (order_two("RSA", "1 3 4", "1 2 2", "1. 2. 3."), [[1, 2], [2, 3]]),
        (order_two("RZA", "1 2 2", "2", "5."), [[0, -5], [5, 0]]),
        (order_two("IUA", "1 1 3", "2 1", "7 -8"), [[0, -8], [0, 7]]),
        (order_two("PSA", "1 3 3", "1 2"), [[1, 1], [1, 0]]),
        (order_two("CUA", "1 3 5", "1 2 1 2", "1. 2. 3. 0 0 -.5 4. -1."), COMPLEX),
        (order_two("CHA", "1 3 3", "1 2", "1. 0. 2. 3."), [[1, 2 - 3j], [2 + 3j, 0]]),
        (order_two("CSA", "1 2 2", "2", "2. 3."), [[0, 2 + 3j], [2 + 3j, 0]]),
    ],
)
def test_types(read, text, matrix):
    assert_exactly(read(text), np.array(matrix) * 1.0)


REFUSED = [
    (RUA.replace("RUA", "RUE"), "line 3: finite elements"),
    (RUA.replace("RUA", "QUA"), "line 3: .* another file"),
    (RUA.replace("RUA", "XYZ"), "starts with a title"),
    (RUA.replace("3             8", "4             8"), "square.* 3 x 4"),
    (RUA.replace("   8   ", "  99   "), "line 3: .* cannot have 99"),
    (RUA.replace("(1P3D12.4)", ""), "line 4: expected formats"),
    (RUA.replace("1P3D12.4", "3A12"), "expected a format.*3A12"),
    (RUA.replace("4    7    9", "7    4    9"), "line 5: column pointers must rise"),
    (RUA.replace("7    9", "7    8"), "line 5: column pointers must rise from 1 to 9"),
    (RUA.replace("3    2    3", "3    2    4"), "line 6: row indices .* from 1 to 3"),
    (RUA.replace("3    2    3", "3    2    2"), "line 6: .* already"),
    (RUA.replace("RUA", "RSA"), "mirror image"),
    (RUA.replace("  8.0000D+00", ""), "line 8: expected 3 values"),
    (RUA.replace("8.0000D+00", "**********"), "line 8: .* not a number"),
    (RUA.replace("8.0000D+00", "       8.0"), "line 8: .* '8.0'.* an exponent"),
    (RUA.replace("8.0000D+00", "     8D+00"), "line 8: .* a decimal point"),
    (TOUCHING.replace("(8I1)", "(2(4I1,1X))").replace("12312323", "123192323"), "line 6: expected"),
    (RUA.replace("1P3D12.4", "9999(9999(9999E12.4))"), "too long"),
    (RUA.replace("1P3D12.4", "(" * 99 + "3E12.4" + ")" * 99), "too deeply nested"),
    (RUA.replace("1P3D12.4", "3X"), "expected a format"),
    (RUA + RUA, "line 10: more follows"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals_name_the_cause(read, text, cause):
    with pytest.raises(ReadError, match=cause):
        read(text, "a.rua")


def test_a_file_that_is_cut_short_is_refused(read):
    for length in range(len(RUA) - 1):
        with pytest.raises(ReadError):
            read(RUA[:length], "a.rua")


@pytest.mark.parametrize("n", [2, 3])
def test_scipys_narrow_fields_need_no_last_line_end(read, tmp_path, n):
    a = np.arange(1.0, n * n + 1).reshape(n, n)
    scipy.io.hb_write(tmp_path / "whole.rua", scipy.sparse.csc_array(a))
    text = (tmp_path / "whole.rua").read_text().rstrip()
    assert_exactly(read(text), a)
    for lost in range(1, 30):
        with pytest.raises(ReadError):
            read(text[:-lost])


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("typos") / "a.rua"


@given(st.integers(78, len(RUA)), st.integers(0, 4), st.text(" \n().-+DIP019", max_size=3))
def test_a_typo_gives_a_square_matrix_or_a_read_error(scratch, place, length, typo):
    scratch.write_text(RUA[:place] + typo + RUA[place + length :])
    try:
        values = read_matrix(scratch).values
    except ReadError:
        return
    assert values.shape == (3, 3)


def test_files_of_the_collections(collection, corpus):
    arc = read_matrix(collection / "arc130.rua").values
    with np.load(corpus / "app_arc130.npz") as archive:
        np.testing.assert_array_equal(arc, archive["a"])
    stiffness = read_matrix(collection / "bcsstk01.rsa").values
    assert (stiffness == stiffness.T).all()
    assert (np.count_nonzero(stiffness), stiffness[-1, -1]) == (400, 0.531278103775e9)
    row = np.eye(5) + np.eye(5, k=1) + np.eye(5, k=-1)  # the nine-point stencil on a grid
    assert_exactly(read_matrix(collection / "lap_25.rb"), np.kron(row, row))
