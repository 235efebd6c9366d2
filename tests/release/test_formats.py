"""Pins the formats of the files that the command writes.

formats/version1 holds files of the first release. They are never written again: a new format
version gets a folder of its own. The pencils came with the fields `rounds` and `least_modulus`.
"""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from homotopy_eig._cli import main

SAMPLES = Path(__file__).resolve().parents[1] / "formats" / "version1"
# A rotation and a Jordan block, so that the samples hold complex values, a cluster and infinities.
MATRIX = np.array([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 2, 1], [0, 0, 0, 2]])
INPUTS = {
    "matrix": MATRIX,
    "stack": np.stack([MATRIX, 2 * MATRIX]),
    "pencils": np.stack([np.diag([6, 1]), np.diag([6, 0])]),
}
B = np.diag([2, 0])  # of the pencils: the first has an infinite value, and the second is singular


def load_json(path):
    def refuse(word):
        pytest.fail(f"{word} is not JSON")

    record = json.loads(path.read_text(), parse_constant=refuse)
    arrays = {name: np.array(value) for name, value in record.items()}
    for name, array in arrays.items():
        if array.dtype.kind == "U":
            assert "Infinity" in array or "NaN" in array
            arrays[name] = array.astype(float)
    return {**arrays, "eigenvalues": arrays["eigenvalues"].view(complex)[..., 0]}


def load_npz(path):
    with np.load(path, allow_pickle=False) as archive:
        return dict(archive)


def load_csv(path):
    header, *rows = csv.reader(path.read_text().splitlines())
    cells = [
        [float(cell) if cell in ("inf", "nan") else json.loads(cell) for cell in row]
        for row in rows
    ]
    arrays = dict(zip(header, map(np.array, zip(*cells, strict=True)), strict=True))
    parts = np.stack([arrays["real"], arrays["imag"]], axis=-1)
    return {"eigenvalues": parts.view(complex)[:, 0], **arrays}


LOADERS = {"json": load_json, "npz": load_npz, "csv": load_csv}


def check_pencils(fields):
    w, radius = fields["eigenvalues"].ravel(), fields["eigenvalue_radius"].ravel()
    assert abs(w[0] - 3) <= radius[0] < 1e-14
    assert w[1] == np.inf
    assert w[2] == pytest.approx(3)
    assert np.isnan(w[3])
    assert fields["least_modulus"].ravel().tolist() == [0, np.inf, 0, 0]
    assert fields["certified"].ravel()[[0, 3]].tolist() == [True, False]
    assert (fields["rounds"] >= 1).all()
    assert (fields["format_version"] == 1).all()


def check_meaning(fields, name):
    if name == "pencils":
        check_pencils(fields)
        return
    scales = [1] if name == "matrix" else [1, 2]
    w, radius, condition = (
        fields[field].reshape(-1, 4) for field in ("eigenvalues", "eigenvalue_radius", "condition")
    )
    assert (abs(w - np.outer(scales, [1j, -1j, 2, 2])) <= radius).all()
    assert (radius < 1e-6).all()
    assert np.isfinite(condition).tolist() == [[True, True, False, False]] * len(scales)
    assert fields["certified"].ravel().tolist() == [True, True, False, False] * len(scales)
    assert fields["cluster"].ravel().tolist() == [0, 1, 2, 2] * len(scales)
    assert (fields["format_version"] == 1).all()
    assert not fields["input_rounded"].any()
    if "matrix" in fields:
        assert fields["matrix"].tolist() == np.repeat(range(len(scales)), 4).tolist()
    if "eigenvectors" in fields:
        v = fields["eigenvectors"]
        assert abs(INPUTS[name] @ v - v * fields["eigenvalues"][..., None, :]).max() < 1e-14


@pytest.mark.parametrize("name", INPUTS)
@pytest.mark.parametrize("suffix", LOADERS)
def test_what_reads_version_1_reads_the_files_of_today(tmp_path, name, suffix):
    np.save(tmp_path / "a.npy", INPUTS[name])
    written = tmp_path / f"{name}.{suffix}"
    np.save(tmp_path / "b.npy", B)
    pencil = ["--b", str(tmp_path / "b.npy")] if name == "pencils" else []
    assert main([str(tmp_path / "a.npy"), *pencil, "-o", str(written)]) == 0
    old, new = map(LOADERS[suffix], (SAMPLES / written.name, written))
    check_meaning(old, name)
    check_meaning(new, name)
    for field, array in old.items():
        assert (new[field].dtype, new[field].shape) == (array.dtype, array.shape), field
    if suffix == "csv":  # columns may be read by their places
        assert list(new)[: len(old)] == list(old)


@pytest.mark.parametrize("name", INPUTS)
def test_the_three_samples_hold_the_same_bits(name):
    records = {suffix: load(SAMPLES / f"{name}.{suffix}") for suffix, load in LOADERS.items()}
    for field, array in records["json"].items():
        np.testing.assert_array_equal(records["npz"][field], array, strict=True)
        if array.shape == records["json"]["eigenvalues"].shape:
            np.testing.assert_array_equal(records["csv"][field], array.ravel(), strict=True)


def test_the_command_opens_its_own_archives(capsys):
    assert main([str(SAMPLES / "matrix.npz"), "--variable", "basis", "--json"]) == 0
    w = np.array(json.loads(capsys.readouterr().out)["eigenvalues"]) @ [1, 1j]
    assert w.sum() == pytest.approx(load_npz(SAMPLES / "matrix.npz")["basis"].trace())
