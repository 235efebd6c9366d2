"""The readers of the command: every spelling of a matrix gives that matrix, or a clear error."""

import bz2
import gzip
import io
import lzma
import pickle
import re
import struct
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from cli.matrices import COMPLEX, CSV, REAL, assert_exactly, read_matrix, saved
from homotopy_eig._cli.files.content import ReadError

ENTRIES = "1 1 1.5\n1 2 -2\n2 1 4\n2 2 0.25\n2 3 6\n3 1 -7\n3 2 8\n3 3 1250\n"
BANNER = "%%MatrixMarket matrix "
MTX = f"{BANNER}coordinate real general\n% Größe\n3 3 8\n{ENTRIES}"


TABLES = {
    "commas": CSV,
    "tabs": CSV.replace(",", "\t"),
    "spaces": "  1.5  -2     0\n  4    0.25   6\n -7     8  1250",
    "commas and spaces": CSV.replace(",", ", "),
    "semicolons": CSV.replace(",", ";"),
    "decimal commas": CSV.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": CSV.replace(",", "\t").replace(".", ","),
    "decimal commas and spaces": CSV.replace(",", " ").replace(".", ","),
    "quoted decimal commas": '"1,5",-2,0\n4,"0,25",6\n-7,8,1250\n',
    "thousands": '1.5,-2,0\n4,0.25,6\n-7,8,"1,250"\n',
    "German thousands": "1,5;-2;0\n4;0,25;6\n-7;8;1.250\n",
    "French thousands": "1,5\t-2\t0\n4\t0,25\t6\n-7\t8\t1\N{NO-BREAK SPACE}250\n",
    "tabs and spaces mixed": "1.5 -2\t0\n4 0.25\t6\n-7 8\t1250\n",
    "separator line": "sep=;\n" + CSV.replace(",", ";"),
    "all quoted": re.sub(r"([^,\n]+)", r'"\1"', CSV),
    "trailing commas": CSV.replace("\n", ",,\n"),
    "empty first column": "".join(f",{line}\n" for line in CSV.split()),
    "blank lines": "\n\n" + CSV.replace("\n", "\n\n,,\n"),
    "comments": "# made by hand\n" + CSV.replace("\n", " # row\n", 1) + "% end\n",
    "title": "Stiffness matrix, run 2\n\n" + CSV,
    "title with a number": "Table 1\n" + CSV.replace(",", " "),
    "title that starts with a number": "3 x 3 stiffness matrix\n" + CSV.replace(",", " "),
    "footer": CSV + "Exported 2024-01-02\n",
    "header": "x,y,z\n" + CSV,
    "labels": "x,1.5,-2,0\ny,4,0.25,6\nz,-7,8,1250\n",
    "title, header and labels": "K,,,\n,x,y,z\nx,1.5,-2,0\ny,4,0.25,6\nz,-7,8,1250\n",
    "remarks": "x,y,z,Remarks\n" + CSV.replace("\n", ",checked\n"),
    "labels and remarks": "x,1.5,-2,0,ok\ny,4,0.25,6,new\nz,-7,8,1250,ok\n",
    "pandas without a header": "0,1.5,-2,0\n1,4,0.25,6\n2,-7,8,1250\n",
    "pandas": ",0,1,2\n0,1.5,-2,0\n1,4,0.25,6\n2,-7,8,1250\n",
    "pandas without an index": "0,1,2\n" + CSV,
    "years": "from,2021,2022,2023\nx,1.5,-2,0\ny,4,0.25,6\nz,-7,8,1250\n",
    "R": '"","V1","V2","V3"\n"1",1.5,-2,0\n"2",4,0.25,6\n"3",-7,8,1250\n',
    "R table": '"V1" "V2" "V3"\n"1" 1.5 -2 0\n"2" 4 0.25 6\n"3" -7 8 1250\n',
    "R printed": "     [,1]  [,2] [,3]\n[1,] 1.5 -2.00 0\n[2,] 4.0 0.25 6\n[3,] -7 8 1250\n",
    "size line": "3 3\n" + CSV.replace(",", " "),
    "Fortran": "0.15D+01 -.2d1 0.0E0\n4. 2.5D-01 +6\n-7 0.8+001 1.25Q3\n",
    "minus signs": CSV.replace("-", "\N{MINUS SIGN}"),
    "Python": "[[1.5, -2, 0], [4, 0.25, 6], [-7, 8, 1250]]",
    "NumPy repr": repr(REAL),
    "NumPy str": str(REAL),
    "MATLAB": "A = [1.5 -2 0; 4 0.25 6; -7 8 1250];",
    "Markdown": "| a | b | c |\n|---|---|---|\n| 1.5 | -2 | 0 |\n| 4 | 0.25 | 6 |\n|-7|8|1250|\n",
    "Octave": "# name: A\n# type: matrix\n# rows: 3\n# columns: 3\n" + CSV.replace(",", " "),
    "DOS end of file": CSV + "\x1a",
}


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_tables(read, text):
    assert_exactly(read(text), REAL)
    assert_exactly(read(text.replace("\n", " \r\n")), REAL)


@pytest.mark.parametrize(
    "text",
    [
        "1+2i,-0.5i\n3,4-1i",
        "1+2i,-0.5i\n3,4-i",
        "(1+2j) (-0-0.5j)\n(3+0j) (4-1j)",
        "1.0000 + 2.0000i   0.0000 - 0.5000i\n3.0000 + 0.0000i   4.0000 - 1.0000i",
        "1.0 + 2.0im\t0.0 - 0.5im\n3.0 + 0.0im\t4.0 - 1.0im",
        "(1.0D0, 2.0D0) (0,-0.5)\n(3,0) (4,-1)",
        "1+2i;-0,5i\n3;4-1i",
        "1+2*I, -0.5*I\n3, 4-1*I",
        str(COMPLEX),
        saved(np.savetxt, COMPLEX).decode(),
    ],
)
def test_complex_numbers(read, text):
    assert_exactly(read(text), COMPLEX)


@pytest.mark.parametrize(
    "text", ["Größe;b;c\n" + TABLES["decimal commas"], MTX], ids=["csv", "mtx"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(read, text, newline, encoding):
    assert_exactly(read(text.replace("\n", newline).encode(encoding)), REAL)


FORMATS = {
    "csv": CSV.encode(),
    "mtx": MTX.encode(),
    "npy": saved(np.save, REAL),
    "npz": saved(np.savez_compressed, REAL),
    "sparse.npz": saved(scipy.sparse.save_npz, scipy.sparse.csr_matrix(REAL)),
    "mat": saved(scipy.io.savemat, {"A": REAL}, do_compression=True),
    "v4.mat": saved(scipy.io.savemat, {"A": REAL}, format="4"),
    "sparse.mat": saved(scipy.io.savemat, {"A": scipy.sparse.csc_matrix(REAL)}),
    "mtx.gz": gzip.compress(MTX.encode()),
    "npy.bz2": bz2.compress(saved(np.save, REAL)),
    "csv.xz": lzma.compress(CSV.encode()),
}


@pytest.mark.parametrize("suffix", FORMATS)
def test_formats_from_a_file_and_from_standard_input(read, monkeypatch, suffix):
    assert_exactly(read(FORMATS[suffix], f"a.{suffix}"), REAL)
    if suffix != "v4.mat":  # which is known by its name alone
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(FORMATS[suffix])))
        assert_exactly(read_matrix("-"), REAL)


@pytest.mark.parametrize("suffix", sorted(FORMATS.keys() - {"csv", "mtx"}))
def test_a_binary_file_that_is_cut_short_is_refused(read, suffix):
    data = FORMATS[suffix]
    for length in range(0, len(data), 7):
        with pytest.raises(ReadError):
            read(data[:length], f"a.{suffix}")


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize(
    ("matrix", "symmetry"),
    [
        (REAL, "general"),
        (COMPLEX, "general"),
        (REAL + REAL.T, "symmetric"),
        (REAL - REAL.T, "skew-symmetric"),
        (COMPLEX + COMPLEX.T, "symmetric"),
        (COMPLEX + COMPLEX.T.conj(), "hermitian"),
        (np.array([[1, 2], [3, 4]]), "general"),
    ],
)
def test_matrix_market_as_scipy_writes_it(read, matrix, symmetry, sparse):
    data = saved(
        scipy.io.mmwrite, scipy.sparse.coo_matrix(matrix) if sparse else matrix, symmetry=symmetry
    )
    assert_exactly(read(data), matrix * 1.0)


def test_a_pattern_holds_ones(read):
    content = read(f"{BANNER}coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n")
    assert_exactly(content, np.array([[1.0, 1], [1, 0]]))


@pytest.mark.parametrize("dtype", ["?", "i1", ">i4", "f2", "f4", ">f8", "c8"])
def test_short_types_become_doubles(read, dtype):
    a = np.asfortranarray(REAL % 100).astype(dtype)
    assert_exactly(read(saved(np.save, a)), a.astype(complex if dtype == "c8" else float))


def test_long_integers_reach_the_solver_whole(read):
    a = np.array([[2**62 + 1]])
    assert_exactly(read(saved(np.save, a)), a)


@pytest.mark.parametrize(
    "save",
    [lambda named: saved(np.savez, **named), lambda named: saved(scipy.io.savemat, named)],
    ids=["npz", "mat"],
)
def test_variables(read, save):
    content = read(save({"n": 3, "title": "x", "load": np.ones(3), "K": REAL}))
    assert_exactly(content, REAL)
    assert content.notes == ("read the variable 'K'",)
    two = save({"K": REAL, "M": COMPLEX})
    assert_exactly(read(two, variable="M"), COMPLEX)
    with pytest.raises(ReadError, match=r"--variable NAME.*'K' \(3 x 3\), 'M' \(2 x 2\)"):
        read(two)
    with pytest.raises(ReadError, match="no variable 'C'"):
        read(two, variable="C")


@pytest.mark.parametrize("name", ["pandas", "pandas without an index", "R", "size line"])
def test_numbers_are_never_dropped_without_a_note(read, name):
    assert read(TABLES[name]).notes


def zipped(name):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(name, CSV)
    return stream.getvalue()


REFUSED = [
    ("", "empty"),
    ("\n# nothing\n", "no row of numbers"),
    ("1,2,3\n4,5,6\n", "square.* 2 x 3"),
    ("1,2\n3,4\n5,6\n", "square.* 3 x 2"),
    ("1,2,3\n4,5\n7,8,9\n", "line 2 has 2 cells"),
    ("1,2,3\n4,,6\n7,8,9\n", "line 2, cell 2: the cell is empty"),
    ("1,2,3\n\n4,5,6\n7,B,9\n", "line 4, cell 2: 'B' is not a number"),
    ("1 2\n3 nan\n", "line 2, cell 2: 'nan' is not a finite"),
    ("#DIV/0!,2\n3,4\n", "line 1, cell 1: .* not a finite"),
    ("1 2\n3 1e999\n", "line 2, cell 2: .* beyond the range"),
    ("1 2\n3 1_0\n", "line 2, cell 2"),
    ("1 2\n3 10\N{SUPERSCRIPT TWO}\n", "line 2, cell 2"),
    ("1 (2)\n3 4\n", "line 1, cell 2"),
    ("0 -i\ni 0\n", "line 2, cell 1: .*1i"),
    ("1,234\t2\n3\t4\n", "line 1, cell 1: '1,234' may have decimals or thousands"),
    ("1.234;2\n3;4\n", "line 1, cell 1: '1.234' may have decimals or thousands"),
    ("1,5;2\n3;4.5\n", "line 1, cell 1 has a decimal comma.* line 2, cell 2 has a decimal point"),
    (",a,b\nb,1,2\na,3,4\n", "different orders"),
    ("b,a,name\n1,2,a\n3,4,b\n", "same labels in different orders"),
    ("x,1.5,2\ny,3,4\nz,5,6\n", "lines 1 to 3 hold 3 x 2"),
    ("name,x,y\nx,1,2\ny,3,4\nz,5,6\n", "lines 2 to 4 hold 3 x 2"),
    ("0,1\n2,3\n4,5\n", "if line 1 holds labels"),
    ("0,2,3\n1,4,5\n", "if the first column of lines 1 to 2 holds labels"),
    ("1,2,1/3\n3,4,2/3\n", "lines 1 to 2 hold 2 x 3"),
    ("1,2,1/x\n3,4,2/x\n", "line 1, cell 3"),
    (",a,Total\na,1,1\nTotal,1,1\n", "line 3: remove the totals"),
    (MTX.replace("3 3 8", "3 3 9"), "cut short"),
    (MTX.replace("3 3 8", "3 3 7"), "line 11: the header promises 7"),
    (MTX.replace("3 3 8", "3 4 8"), "square"),
    (MTX.replace("3 3 8", "3 3 99999999999"), "line 3: .* cannot have"),
    (MTX.replace("1 1 1.5", "0 1 1.5"), "line 4: .* from 1 to 3"),
    (MTX.replace("1 1 1.5", "1 2 1.5"), "line 5: .* already on line 4"),
    (MTX.replace("1 1 1.5", "1 1 1.5 0"), "line 4: .* 3 numbers"),
    (MTX.replace("real", "integer"), "line 4: .* integers"),
    (MTX.replace("general", "symmetric"), "line 6: .* mirror image"),
    (MTX.replace("general", "banded"), "line 1: .* not 'banded'"),
    (f"{BANNER}array complex hermitian\n1 1\n1 2\n", "line 3: .* must be real"),
    (saved(np.save, np.ones((2, 3))), "square.* 2 x 3"),
    (saved(np.save, np.array([["1"]])), "must hold numbers"),
    (saved(np.save, np.array([[1, 2], [np.inf, 4]])), "row 2, column 1 is inf"),
    (FORMATS["npy"] * 2, "more data follow"),
    (zipped("mimetype"), "save it as .xlsx or CSV"),
    (b"MATLAB 7.3 MAT-file" + bytes(200), "header is not whole"),
    (b"\x89HDF\r\n\x1a\n", "HDF5 but no MAT-file"),
    (bytes(range(256)), "not text"),
]


@pytest.mark.parametrize(("data", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals_name_the_cause(read, data, cause):
    with pytest.raises(ReadError, match=cause):
        read(data)


def test_nothing_is_unpickled(read, tmp_path):
    class Marker:
        def __reduce__(self):
            return (tmp_path / "unpickled").touch, ()

    objects = np.array([[Marker()]], dtype=object)
    for data in (saved(np.save, objects), saved(np.savez, objects), pickle.dumps(objects)):
        with pytest.raises(ReadError, match="pickle"):
            read(data)
    assert not (tmp_path / "unpickled").exists()


def test_an_absurd_size_is_refused_from_the_header(read):
    n = 10**9
    header = {"descr": "<f8", "fortran_order": False, "shape": (n, n)}
    for data in (
        f"{BANNER}coordinate real general\n{n} {n} 1\n1 1 1\n",
        f"{BANNER}array real general\n{n} {n}\n1\n",
        f"# name: A\n# type: matrix\n# rows: {n}\n# columns: {n}\n1\n",
        saved(np.lib.format.write_array_header_1_0, header),
        saved(scipy.sparse.save_npz, scipy.sparse.coo_matrix((n, n))),
        FORMATS["sparse.mat"].replace(struct.pack("=ii", 3, 3), struct.pack("=ii", n, n)),
    ):
        with pytest.raises(MemoryError, match=f"{n}, {n}"):
            read(data)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("typos") / "matrix"


@settings(max_examples=300)
@given(
    st.sampled_from([*TABLES.values(), MTX]),
    st.integers(0, 200),
    st.integers(0, 4),
    st.text(',;\t "\n[]()#%.-+eij0x', max_size=3),
)
def test_a_typo_gives_a_square_matrix_or_a_read_error(scratch, text, place, length, typo):
    place %= len(text)
    scratch.write_text(text[:place] + typo + text[place + length :], encoding="utf-8")
    try:
        values = read_matrix(str(scratch)).values
    except ReadError:
        return
    assert values.shape == (len(values), len(values))
