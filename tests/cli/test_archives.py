"""A matrix in a tar or zip archive."""

import gzip
import io
import tarfile
import zipfile

import numpy as np
import pytest
import scipy.io

from cli.matrices import COMPLEX, CSV, REAL, assert_exactly, saved
from homotopy_eig._cli.files.content import ReadError

REAL_MTX, COMPLEX_MTX = (saved(scipy.io.mmwrite, a) for a in (REAL, COMPLEX))
REAL_NPY = saved(np.save, REAL)


def tarred(files, mode="w:gz", **options):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode=mode, **options) as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()


def zipped(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


PACKERS = {
    "tar.gz": tarred,
    "tar": lambda files: tarred(files, "w", format=tarfile.GNU_FORMAT),
    "zip": zipped,
}


@pytest.fixture(params=PACKERS)
def pack(request):
    return PACKERS[request.param]


@pytest.mark.parametrize(
    "files",
    [
        {"a.csv": CSV.encode()},
        {"a.mtx.gz": gzip.compress(REAL_MTX)},
        {"a.mat": saved(scipy.io.savemat, {"A": REAL}, format="4")},
        {"x/README.txt": b"1", "x/._a.mtx": b"\0", "x/a.mtx": REAL_MTX},
        {"__MACOSX/._a.npy": b"\0\5\x16\7", ".DS_Store": b"\0", "a.npy": REAL_NPY},
        {"__MACOSX/x/._a.npy": b"\0\5\x16\7", "Thumbs.db": b"\0", "x/a.csv": CSV.encode()},
    ],
    ids=lambda files: list(files)[-1],
)
def test_the_one_matrix_is_found(read, pack, files, tmp_path):
    assert_exactly(read(pack(files)), REAL)
    assert [path.name for path in tmp_path.iterdir()] == ["matrix"]


def test_an_archive_of_the_suitesparse_collection(read, pack):
    data = pack({"beam/beam_M.mtx": COMPLEX_MTX, "beam/beam.mtx": REAL_MTX})
    assert_exactly(content := read(data), REAL)
    assert content.notes == ("read the file 'beam/beam.mtx'",)
    for name in ("beam/beam_M.mtx", "beam_M.mtx", "beam_M"):
        assert_exactly(read(data, variable=name), COMPLEX)


def test_arrays_beside_other_files(read):
    files = {"K.npy": REAL_NPY, "load.npy": saved(np.save, np.ones(3)), "run.json": b'{"n": 3}'}
    assert_exactly(read(zipped(files)), REAL)
    files["M.mtx"] = COMPLEX_MTX
    assert_exactly(read(zipped(files), variable="K"), REAL)
    assert_exactly(read(zipped(files), variable="M"), COMPLEX)


def test_two_files_of_one_name(read):
    with pytest.raises(ReadError, match="two files of the same name"):
        read(zipped({"a.csv": CSV, "b.csv": "1"}).replace(b"b.csv", b"a.csv"))


def test_a_name_that_no_file_has_is_that_of_a_variable(read, pack):
    data = pack({"a.npz": saved(np.savez, K=REAL, M=COMPLEX)})
    assert_exactly(read(data, variable="M"), COMPLEX)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"K.mtx": REAL_MTX, "M.mtx": REAL_MTX}, r"--variable NAME.*'K\.mtx', 'M\.mtx'"),
        ({"K.csv": b"1,2\n3,x", "M.npy": REAL_NPY}, r"--variable NAME.*'K\.csv', 'M\.npy'"),
        ({"K.txt": CSV.encode(), "M.npy": REAL_NPY}, "--variable NAME"),
        ({"K/K.mtx": REAL_MTX, "K/M.mtx": REAL_MTX}, "--variable NAME"),
        ({"README": b"1"}, "no file with a matrix"),
        ({"a.csv": b"1,2\n3\n4,5"}, r"'a\.csv': line 2 has 1 cell"),
        ({"a.zip": zipped({"a.csv": CSV})}, "within an archive"),
    ],
)
def test_refusals_name_the_cause(read, pack, files, cause):
    with pytest.raises(ReadError, match=cause):
        read(pack(files))


def test_a_damaged_archive_is_refused(read):
    data = tarred({"a.csv": CSV.encode()}, compresslevel=0)
    for damaged in (data.replace(b"1250", b"1251"), data[:-4], data[:600]):
        with pytest.raises(ReadError, match="damaged or cut short"):
            read(damaged)
