"""The choice of the Python backend, and what the tests that run on both backends do not see."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
from scipy.linalg import lapack
from threadpoolctl import threadpool_info, threadpool_limits

import homotopy_eig as package
from checks import assert_conventions, assert_stable
from families import FAMILIES, gaussian, hidden, jordan, rescaled
from homotopy_eig import homotopy_eig
from homotopy_eig._api import config as _config
from homotopy_eig._backends import native as _native

needs_core = pytest.mark.skipif(_native.load() is None, reason="the native core was not built")

WITHOUT_CORE = """\
import warnings
import homotopy_eig as package
from homotopy_eig import homotopy_eig

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    for backend in "python", "auto", "auto":
        result = homotopy_eig([[0, 2], [3, 1]], backend=backend)
        print(result.info.backend, *sorted(result.eigenvalues.real), len(caught))
print(caught[0].category.__name__, caught[0].filename, caught[0].lineno, caught[0].message)
try:
    homotopy_eig([[1]], backend="native")
except ImportError as error:
    print(error)
package.show_config()
"""


def test_an_installation_without_the_core(tmp_path):
    compiled = shutil.ignore_patterns("*.so", "*.pyd")
    shutil.copytree(Path(package.__file__).parent, tmp_path / "homotopy_eig", ignore=compiled)
    # -S keeps the import hook of an editable installation from finding the core.
    path = os.pathsep.join([str(tmp_path), *sys.path])
    command = [sys.executable, "-S", "-c", WITHOUT_CORE]
    lines = subprocess.check_output(
        command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": path}, text=True, timeout=200
    ).splitlines()
    assert lines[:3] == ["python -2.0 3.0 0", "python -2.0 3.0 1", "python -2.0 3.0 1"]
    assert lines[3].startswith("RuntimeWarning <string> 8 ")
    assert "slower Python backend" in lines[3]
    assert "C++20 compiler" in lines[4]
    assert "backend:         python (the native core was not built)" in lines


def shown(capsys):
    package.show_config()
    rows = (line.split(":", 1) for line in capsys.readouterr().out.splitlines())
    return {name: value.strip() for name, value in rows}


@needs_core
def test_auto_is_the_core_and_show_config_says_so(capsys):
    assert homotopy_eig([[1]]).info.backend == "native"
    rows = shown(capsys)
    assert rows["homotopy-eig"].startswith(package.__version__)
    assert rows["backend"] == "native"
    assert f"homotopy_eig._backends._core_{rows['instruction set'].split()[0]}" in sys.modules


def test_show_config_names_the_blas_and_obeys_threadpoolctl(capsys, monkeypatch):
    loaded = [info["internal_api"] for info in threadpool_info() if info["user_api"] == "blas"]
    with threadpool_limits(1):
        rows = shown(capsys)
    assert all(name in rows["BLAS"] for name in loaded)
    assert rows["threads"].startswith("1 ") or not loaded
    monkeypatch.setattr(_config, "blas_libraries", list)
    built = scipy.show_config(mode="dicts")["Build Dependencies"]["blas"]["name"]
    assert shown(capsys)["BLAS"] == built


def test_it_needs_neither_the_core_nor_a_library_eigensolver(monkeypatch):
    monkeypatch.delattr(_native, "load")
    for module in np.linalg, scipy.linalg, lapack:
        for name in dir(module):
            if name.startswith(("eig", "schur")) or name[1:5] in ("geev", "syev", "heev", "stev"):
                monkeypatch.delattr(module, name)
    rng = np.random.default_rng(0)
    a = gaussian(rng, 20, True)
    for matrix in a, a.real, a + a.conj().T, hidden(rng, jordan(3)):
        w, _, v = homotopy_eig(matrix, left=True, backend="python", method="homotopy")
        assert_stable(matrix, w, v)


@needs_core
@pytest.mark.parametrize("family", FAMILIES)
def test_the_discs_of_the_two_backends_meet(family):
    a = family(np.random.default_rng(7), 14, False)
    ours, theirs = (homotopy_eig(a, backend=name).certificate for name in ("python", "native"))
    distance = abs(ours.eigenvalues[:, None] - theirs.eigenvalues)
    meet = distance <= ours.eigenvalue_radius[:, None] + theirs.eigenvalue_radius
    assert meet.any(axis=0).all()
    assert meet.any(axis=1).all()
    assert (meet & ours.certified[:, None])[:, theirs.condition < 1e8].any(axis=0).all()


@pytest.mark.parametrize("position", [0, 0.5, 1])
def test_the_callers_error_state_changes_nothing(position):
    rng = np.random.default_rng(1)
    for family in FAMILIES:
        a = rescaled(family(rng, 5, False), False, position)
        expected = homotopy_eig(a, backend="python")
        with np.errstate(all="raise"):
            w, v = homotopy_eig(a, backend="python")
        assert np.array_equal(w, expected.eigenvalues)
        assert np.array_equal(v, expected.eigenvectors)


def _line(diagonal, subdiagonal):
    return np.diag(diagonal) + np.diag(subdiagonal, 1) + np.diag(subdiagonal, -1)


HERMITIAN = {
    "glued wilkinson": _line(
        np.tile(abs(np.arange(-10.0, 11)), 3), ([1] * 20 + [1e-9]) * 2 + [1] * 20
    ),
    "graded": _line(10.0 ** -np.arange(0, 300, 10), 10.0 ** -np.arange(5, 295, 10)),
    "partly diagonal": _line(np.arange(13.0) % 3, [0] * 7 + [1] * 5),
    "rank one": np.ones((37, 37)),
    "complex": scipy.linalg.toeplitz(np.r_[1, 1j ** np.arange(40) / np.arange(1, 41)]),
}


@pytest.mark.parametrize("name", HERMITIAN)
def test_hermitian_vectors_are_orthonormal(name):
    a = HERMITIAN[name]
    w, v = homotopy_eig(a, backend="python", certify=False)
    assert_stable(a, w, v)
    assert_conventions(w, v, real=np.isrealobj(a))
    assert not w.imag.any()
    assert (np.diff(w.real) >= 0).all()
    assert abs(v.conj().T @ v - np.eye(len(a))).max() <= len(a) * np.finfo(float).eps


def test_the_integer_spectrum_of_clements_matrix():
    n = 401  # enough for several packs of paths
    a = _line(np.zeros(n), np.sqrt(np.arange(1.0, n) * np.arange(n - 1, 0, -1)))
    w = homotopy_eig(a, right=False, backend="python")
    assert abs(w - np.arange(1 - n, n, 2)).max() <= 20 * np.finfo(float).eps * n
