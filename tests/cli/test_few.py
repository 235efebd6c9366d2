"""--count and --interval."""

import csv
import json
import tarfile
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from homotopy_eig._cli import main
from homotopy_eig._system import memory

ORDER = 400
ROD = sp.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(ORDER, ORDER)).tocsc()
SPECTRUM = 4 * np.sin(np.pi * np.arange(1, ORDER + 1) / (2 * ORDER + 2)) ** 2
BANNER = "%%MatrixMarket matrix coordinate"


def save_in_archive(name, a):
    scipy.io.mmwrite("inner.mtx", a)
    with tarfile.open(name, "w:gz") as archive:
        archive.add("inner.mtx")


SAVERS = {
    "a.mtx": lambda name, a: scipy.io.mmwrite(name, a, symmetry="symmetric"),
    "a.rua": lambda name, a: scipy.io.hb_write(name, sp.csc_matrix(a)),
    "a.npz": sp.save_npz,
    "a.mat": lambda name, a: scipy.io.savemat(name, {"K": a}),
    "old.mat": lambda name, a: scipy.io.savemat(name, {"K": a}, format="4"),
    "a.tar.gz": save_in_archive,
}


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    scipy.io.mmwrite("rod.mtx", ROD)

    def command(line, code=0):
        try:
            found = main(line.split())
        except SystemExit as stop:
            found = stop.code
        out, err = capsys.readouterr()
        assert found == code, err
        return err if code else out

    return command


@pytest.mark.parametrize("name", SAVERS)
def test_a_file_too_large_to_be_dense_names_the_flags_that_solve_it(command, monkeypatch, name):
    SAVERS[name](name, ROD)
    monkeypatch.setattr(memory, "available_memory", lambda: 2**20)
    assert "--count K or --interval LOW HIGH" in command(name, code=4)
    record = json.loads(command(f"{name} --count 3 --sigma -1e-3 --json"))
    assert record["indices"] == [0, 1, 2]
    np.testing.assert_allclose(np.array(record["eigenvalues"]) @ [1, 1j], SPECTRUM[:3])


def test_the_table_of_a_pencil(command):
    sp.save_npz("m.npz", 2 * sp.eye_array(ORDER, format="csr"))
    lines = command("rod.mtx --b m.npz --count 2 --which LA").splitlines()
    rows = [line.split() for line in lines[1:3]]
    assert [(row[0], row[3]) for row in rows] == [("398", "yes"), ("399", "yes")]
    np.testing.assert_allclose([float(row[1]) for row in rows], SPECTRUM[-2:] / 2, rtol=1e-14)
    assert lines[4] == "Read a Hermitian pencil of order 400."
    assert lines[5].startswith("2 eigenvalues, and none is missing")


def test_an_interval_in_the_files(command, tmp_path):
    command("rod.mtx --interval -inf 1e-3 -o w.csv")
    command("rod.mtx --interval 0 1e-3 -o w.npz")
    rows = list(csv.DictReader((tmp_path / "w.csv").read_text().splitlines()))
    assert [row["indices"] for row in rows] == ["0", "1", "2", "3"]
    with np.load("w.npz") as saved:
        v, w = saved["eigenvectors"], saved["eigenvalues"]
    np.testing.assert_allclose(ROD @ v, v * w, atol=1e-14)
    assert "0 eigenvalues, and none is missing" in command("rod.mtx --interval 5 6")


@pytest.mark.parametrize(
    "text",
    [f"{BANNER} complex hermitian\n2 2 3\n1 1 1000.1 0\n2 1 0 1000\n2 2 1000.1 0\n",
     "1000.1 1000\n1000 1000.1\n"],
    ids=["sparse", "dense"],
)  # fmt: skip
def test_the_proof_is_about_the_decimals(command, tmp_path, text):
    (tmp_path / "a").write_text(text)
    record = json.loads(command("a --count 1 --which SA --json"))
    error = abs(Fraction(record["eigenvalues"][0][0]) - Fraction(1, 10))
    assert 1e-14 < error <= record["eigenvalue_radius"][0] < 1e-11


@pytest.mark.parametrize(
    ("entries", "code", "cause"),
    [
        ("2 2 1\n1 2 5\n", 1, "row 1, column 2 is not the conjugate"),
        ("2 2 2\n1 1 5\n1 1 5\n", 1, "already on line"),
        (f"{10**15} {10**15} 1\n1 1 5\n", 4, "GiB of memory"),
    ],
)
def test_a_bad_file_is_named(command, tmp_path, entries, code, cause):
    (tmp_path / "a.mtx").write_text(f"{BANNER} real general\n{entries}")
    assert cause in command("a.mtx --count 1", code)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--sigma 1", "need --count"),
        ("--count 0", "positive"),
        ("--count 1 --interval 0 1", "one of them"),
        ("--interval 1 0", "lower end"),
        ("--interval 0 nan", "not a real number"),
        ("--count 1 --rtol 1e-9", "take no"),
    ],
)
def test_wrong_options(command, options, cause):
    assert cause in command(f"rod.mtx {options}", code=2)
