"""MAT-files of versions 5 to 7.3, with structures and objects."""

import io
import struct
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from cli.matrices import COMPLEX, REAL, assert_exactly, read_matrix, saved
from homotopy_eig._cli.files import matlab, sparse
from homotopy_eig._cli.files.content import ReadError

SPARSE = scipy.sparse.csc_matrix(REAL)
CLASSES = {"float64": "double", "complex128": "double", "float32": "single", "bool": "logical"}


def version73(variables):
    h5py = pytest.importorskip("h5py")

    def stored(x):
        if x.dtype.kind == "c":
            return np.rec.fromarrays([x.real, x.imag], names="real,imag")
        return x.astype("u1") if x.dtype == bool else x

    def put(group, name, x):
        if isinstance(x, dict):
            node, kind = group.create_group(name), "struct"
            for field, value in x.items():
                put(node, field, value)
        elif isinstance(x, str):
            node, kind = group.create_dataset(name, data=[[ord(c)] for c in x], dtype="u2"), "char"
        elif scipy.sparse.issparse(x):
            node, kind = group.create_group(name), CLASSES[x.dtype.name]
            node.attrs["MATLAB_sparse"], node["jc"] = np.uint64(x.shape[0]), x.indptr.astype("u8")
            if x.nnz:
                node["data"], node["ir"] = stored(x.data), x.indices.astype("u8")
        else:
            x = np.atleast_2d(x)
            node = group.create_dataset(name, data=stored(x.T))
            kind = CLASSES.get(x.dtype.name, x.dtype.name)
        node.attrs["MATLAB_class"] = np.bytes_(kind)

    with h5py.File(stream := io.BytesIO(), "w", userblock_size=512) as file:
        for name, x in variables.items():
            put(file, name, x)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + stream.getvalue()[128:]


SAVERS = {
    "6": lambda variables: saved(scipy.io.savemat, variables),
    "7": lambda variables: saved(scipy.io.savemat, variables, do_compression=True),
    "7.3": version73,
}


@pytest.fixture(params=SAVERS)
def save(request):
    return SAVERS[request.param]


@pytest.mark.parametrize(
    "matrix", [REAL, COMPLEX, REAL.astype("f4"), REAL.astype("i2"), REAL > 1, np.zeros((2, 2))]
)
def test_full_and_sparse_matrices(read, save, matrix):
    doubles = matrix * np.ones(1)
    assert_exactly(read(save({"A": matrix})), doubles)
    if matrix.dtype.char in "dD?":
        assert_exactly(read(save({"A": scipy.sparse.csc_matrix(matrix)})), doubles)


def test_a_stack_is_counted_on_the_last_axis(read, save):
    assert_exactly(read(save({"A": np.dstack([REAL, 2 * REAL])})), np.stack([REAL, 2 * REAL]))


def test_a_problem_of_the_suitesparse_collection(read, save):
    problem = {"title": "x", "A": SPARSE, "Zeros": 2 * SPARSE, "id": 7, "aux": {"M": COMPLEX}}
    content = read(data := save({"Problem": problem}))
    assert_exactly(content, REAL)
    assert content.notes == ("read the variable 'Problem.A'",)
    assert_exactly(read(data, variable="Problem.aux.M"), COMPLEX)
    with pytest.raises(ReadError, match=r"struct.*such as 'Problem\.A'"):
        read(data, variable="Problem")
    with pytest.raises(ReadError, match=r"square.* 2 x 3"):
        read(save({"Problem": {**problem, "A": SPARSE[:2]}}))


def test_a_field_is_read_unasked_only_where_no_variable_is_a_matrix(read, save):
    assert_exactly(read(save({"s": {"K": COMPLEX}, "A": REAL})), REAL)
    assert_exactly(read(save({"s": {"K": COMPLEX}, "n": 2})), COMPLEX)
    with pytest.raises(ReadError, match=r"--variable NAME.*'s\.K'.*'s\.M'"):
        read(save({"s": {"K": COMPLEX, "M": REAL}}))


def test_a_scalar_is_not_taken_for_the_matrix_beside_it(read, save):
    data = save({"A": REAL[:2], "n": 3.0})
    with pytest.raises(ReadError, match=r"--variable NAME.*'A' \(2 x 3\)"):
        read(data)
    assert_exactly(read(data, variable="n"), np.array([[3.0]]))


def test_a_scalar_is_not_taken_for_the_matrix_in_a_cell(read):
    with pytest.raises(ReadError, match=r"--variable NAME.*'A' \(not numeric\)"):
        read(saved(scipy.io.savemat, {"A": np.array([REAL, "K"], object), "n": 3.0}))


def test_version_4_with_a_variable_appended_again(read):
    data = b"".join(saved(scipy.io.savemat, {"A": a}, format="4") for a in (REAL, 2 * REAL))
    with pytest.raises(ReadError, match="two variables of the same name"):
        read(data, "a.mat")


def element(kind, data, endian="="):
    return struct.pack(endian + "II", kind, len(data)) + data + bytes(-len(data) % 8)


def array(flags, name, *parts, endian="="):
    """Of order 1. The parts are pairs of an element's type and its bytes."""
    head = (6, struct.pack(endian + "II", flags, 0)), (5, struct.pack(endian + "ii", 1, 1))
    return element(14, b"".join(element(*p, endian) for p in (*head, (1, name), *parts)), endian)


def header(endian="="):
    return b"MATLAB 5.0 MAT-file".ljust(124) + struct.pack(endian + "HH", 0x100, 0x4D49)


def test_an_object_beside_the_matrix(read):
    parts = (6, struct.pack("=II", 17, 0)), (1, b"t"), (1, b"MCOS"), (1, b"table")
    table = element(14, b"".join(element(*part) for part in parts) + array(13, b"", (6, bytes(4))))
    data = header() + table + SAVERS["7"]({"A": REAL})[128:] + array(9, b"", (2, b"\0"))
    assert_exactly(read(data), REAL)
    with pytest.raises(ReadError, match="'t' is of class 'object'"):
        read(data, variable="t")


@pytest.mark.parametrize("endian", "<>")
def test_parts_that_are_stored_in_different_types(read, endian):
    """MATLAB stores a part that holds only integers in fewer bytes."""
    parts = (5, struct.pack(endian + "i", 70001)), (9, struct.pack(endian + "d", 0.1))
    data = header(endian) + array(0x806, b"A", *parts, endian=endian)
    assert_exactly(read(data), np.array([[70001 + 0.1j]]))


def test_complex_integers_are_not_rounded_unnoticed(read):
    parts = (12, struct.pack("=q", 2**62 + 1)), (12, struct.pack("=q", -3))
    content = read(header() + array(0x80E, b"A", *parts))
    assert content.values.tolist() == [[2.0**62 - 3j]]
    assert content.decimals.cells == [str(2**62 + 1)]


@pytest.mark.parametrize("matrix", [COMPLEX, SPARSE], ids=["full", "sparse"])
def test_a_damaged_tag(read, matrix):
    data = SAVERS["6"]({"A": matrix})
    place = data.rindex(struct.pack("=II", 9, 8 * matrix.size))  # the tag of the last doubles
    with pytest.raises(ReadError, match=r"damaged.*unknown type"):
        read(data[:place] + b"UU" + data[place + 2 :])


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("damage") / "a.mat"


@settings(max_examples=200)
@given(st.integers(128, 400), st.integers(1, 255))
def test_a_compressed_file_with_a_changed_byte_is_refused_or_right(scratch, place, change):
    data = bytearray(SAVERS["7"]({"Problem": {"A": SPARSE}}))
    data[128 + place % (len(data) - 128)] ^= change
    scratch.write_bytes(data)
    try:
        content = read_matrix(scratch)
    except (ReadError, MemoryError):
        return
    assert_exactly(content, REAL)


def test_a_file_that_is_cut_short_is_refused(read, save):
    data = save({"s": {"A": SPARSE}})
    for length in range(0, len(data), len(data) // 30):
        with pytest.raises(ReadError):
            read(data[:length], "a.mat")


def test_version_73_names_the_library_that_it_needs(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(ReadError, match=r"pip install h5py, or .*-v7"):
        read(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


@pytest.mark.parametrize("name", ["testdouble", "testcomplex", "testsparsecomplex", "teststruct"])
def test_files_that_matlab_wrote_for_the_tests_of_scipy(name, monkeypatch):
    """They come from machines of both byte orders. None is square, so that check is taken out."""
    paths = sorted((Path(scipy.io.__file__).parent / "matlab/tests/data").glob(f"{name}_*.mat"))
    if not paths:
        pytest.skip("SciPy was installed without its tests")
    for module in (matlab, sparse):
        monkeypatch.setattr(module, "check_shape", lambda shape: None)
    for path in paths:
        x, variable = scipy.io.loadmat(path, spmatrix=False)[name], name
        if name == "teststruct":
            x, variable = x["complexfield"][0, 0], f"{name}.complexfield"
        x = x.toarray() if scipy.sparse.issparse(x) else x
        np.testing.assert_array_equal(read_matrix(path, variable).values, x)


def test_files_of_the_collections(collection):
    will = scipy.io.loadmat(path := collection / "will57.mat", spmatrix=False)["Problem"]["A"][0, 0]
    assert_exactly(read_matrix(path), will.toarray())
    path = collection / "gbtestv3.mat"
    beside_object = scipy.io.loadmat(path, variable_names=["A"], spmatrix=False)
    assert_exactly(read_matrix(path), beside_object["A"].toarray())
