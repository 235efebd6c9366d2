"""The command homotopy-eig: what it prints is true, and each failure has its exit code."""

import errno
import io
import json
import os
import re
import subprocess
import sys
import time
import warnings
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
from hypothesis import example, given
from hypothesis import strategies as st

from cli.printed import Decimals, assert_json_true, assert_table_true, rows_of
from homotopy_eig import __version__, homotopy_eig
from homotopy_eig._backends import choose
from homotopy_eig._cli import solve
from homotopy_eig._cli.discs import PrintedDisc, printed_clusters, printed_disc
from homotopy_eig._cli.files import results
from homotopy_eig._cli.files.atomic import WriteError, write_atomically
from homotopy_eig._system import progress as _progress

PAGE = Path(__file__).resolve().parents[2] / "docs" / "command.md"
COMMAND = [sys.executable, "-m", "homotopy_eig"]
ROTATION = "0 -1\n1 0\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text(ROTATION)


def files():
    return sorted(path.name for path in Path().iterdir())


def random_decimals(seed, entry):
    rng = np.random.default_rng(seed)
    return "\n".join(" ".join(entry.format(*z) for z in row) for row in rng.normal(size=(5, 5, 2)))


SENSITIVE = "10.1 10\n-9.999999 -9.9"  # the rounding of its entries moves the eigenvalues by 1e-12
MATRICES = {
    "one tenth": "0.1",
    "sensitive": SENSITIVE,
    "nilpotent until rounded": "0.3 0.1\n-0.9 -0.3",
    "double until rounded": "0.1 0\n0 0.100000000000000000001",
    "neighbouring doubles": "1 0\n0 1.0000000000000002220446049250313080847263336181640625",
    "long integers": "9007199254740993 1\n1 -123456789012345678901234567890",
    "underflow": "1e-400 0\n0 3e-324",
    "huge": "1.1e300 2e300\n-3e300 4e300",
    "symmetric": "2.1 0.7 0.7\n0.7 2.1 0.7\n0.7 0.7 2.1",
    "Jordan": "2 1 0\n-1 0 0\n0 0 5",
    "zero": "0 0\n0 0",
    "real": random_decimals(1, "{:.3f}"),
    "complex": random_decimals(2, "{:.17g}{:+.2f}i"),
}


@pytest.mark.parametrize("text", MATRICES.values(), ids=MATRICES)
def test_the_discs_hold_the_eigenvalues_of_the_decimals_in_the_file(run, text):
    Path("a.csv").write_text(text)
    assert_table_true(run("a.csv"), Decimals(text))
    assert_json_true(run("a.csv", "--json"), Decimals(text))
    assert json.loads(run.out)["input_rounded"] is False


def test_doubles_proves_it_for_another_matrix_and_says_so(run):
    Path("a.csv").write_text(SENSITIVE)
    assert "2 of 2" in run("a.csv")
    table = run("a.csv", "--doubles")
    assert "rounded to the nearest doubles" in table
    assert_table_true(table, np.loadtxt("a.csv"))
    with pytest.raises(AssertionError, match="outside its disc"):
        assert_table_true(table, Decimals(SENSITIVE))
    assert json.loads(run("a.csv", "--doubles", "--json"))["input_rounded"] is True


def test_an_eigenvalue_that_overflows(run):
    Path("a.csv").write_text("1.7e308 1.7e308\n1.7e308 1.1e308")
    for options in ([], ["--doubles"]):
        assert rows_of(run("a.csv", *options))[1][0] == "inf"
        assert rows_of(run.out)[1][3] == "no"


def test_integers_that_no_double_holds(run):
    np.save("a.npy", a := np.array([[2**62 + 1, 2**62], [-(2**62), 5 - 2**62]]))
    assert_table_true(run("a.npy"), a)


def test_the_example_is_one_that_lapack_gets_wrong(run):
    table = run("--example")
    printed = np.loadtxt(run.err.splitlines()[-8:])
    assert "7 of 7 eigenvalues certified" in table
    assert "--rtol" not in table
    assert_table_true(table, printed)
    assert [round(float(row[0])) for row in rows_of(table)] == list(range(1, 8))
    assert abs(scipy.linalg.eigvals(printed).imag).max() > 1
    assert files() == ["a.csv"]


FINITE = st.floats(allow_nan=False, allow_infinity=False)


@given(FINITE, FINITE, FINITE.map(abs))
@example(0.1, 0.0, 0.0)
@example(1 / 3, 2 / 3, 9.99e-9)
def test_a_printed_disc_contains_the_proved_one(x, y, radius):
    u, v, reach, _ = map(Fraction, printed_disc(complex(x, y), radius))
    spare = reach - Fraction(radius)
    assert spare >= 0
    assert (u - Fraction(x)) ** 2 + (v - Fraction(y)) ** 2 <= spare**2
    assert reach <= Fraction(radius) * Fraction(5, 4) + (abs(u) + abs(v)) / 10**16


@pytest.mark.parametrize(("radius", "labels"), [("1e-30", [0, 0, 1]), ("9.9e-31", [0, 1, 2])])
def test_printed_discs_that_touch_are_one_cluster(radius, labels):
    centres = "1", "1." + "0" * 29 + "2", "5"
    discs = [PrintedDisc(Decimal(x), Decimal(0), Decimal(radius)) for x in centres]
    assert printed_clusters(discs, np.arange(3)).tolist() == labels


def test_the_output_is_the_result_of_the_library_in_order(run, eig):
    np.save("a.npy", a := np.random.default_rng(0).standard_normal((9, 9)))
    summary = run("a.npy", "-o", "out.npz")
    assert re.fullmatch(
        r"Read a matrix of order 9\.\n9 of 9 eigenvalues certified; largest radius \S+\.\n", summary
    )
    result, record = eig(a), json.loads(run("a.npy", "--json"))
    order = np.argsort(result.eigenvalues.real, kind="stable")
    with np.load("out.npz") as saved:
        assert (saved["eigenvalues"] == result.eigenvalues[order]).all()
        assert (saved["eigenvectors"] == result.eigenvectors[:, order]).all()
        assert record["eigenvalues"] == [[z.real, z.imag] for z in saved["eigenvalues"]]
        for name in set(results.FIELDS) - {"cluster"}:
            assert record[name] == saved[name].tolist()
            assert record[name] == getattr(result.certificate, name)[order].tolist()


def test_a_stack_is_solved_in_batches(run, monkeypatch):
    monkeypatch.setattr(solve, "_BATCH_ENTRIES", 1)
    k = np.arange(20.0).reshape(2, 10, 1, 1)
    np.save("a.npy", k * np.eye(2) + [[0, 1], [1, 0]])
    w = np.array(json.loads(run("a.npy", "--json"))["eigenvalues"])
    np.testing.assert_allclose(w, k * [1, 0] + [[-1, 0], [1, 0]], atol=1e-14)
    assert "matrix [1, 9]\n" in run("a.npy")
    assert "Read 20 matrices of order 2.\n40 of 40" in run.out


@pytest.mark.parametrize("shape", [(0, 0), (0, 3, 3), (2, 0, 0)])
@pytest.mark.parametrize("name", ["out.csv", "out.npz", "out.json"])
def test_nothing_to_solve(run, shape, name):
    np.save("a.npy", np.zeros(shape))
    assert run("a.npy").endswith("0 of 0 eigenvalues certified.\n")
    assert run("a.npy", "-o", name).endswith(
        f" order {shape[-1]}.\n0 of 0 eigenvalues certified.\n"
    )


def test_options_reach_the_library(run, monkeypatch, backend):
    calls = []

    def spy(a, b, **options):
        calls.append(options)
        return homotopy_eig(a, b, **options)

    monkeypatch.setattr(solve, "homotopy_eig", spy)
    run("a.csv", "--method", "homotopy", "--workers", "1", "--rtol", "1e-9", "--atol", "0")
    assert calls == [
        {"method": "homotopy", "backend": backend, "workers": 1, "rtol": 1e-9, "atol": 0}
    ]
    assert "{" + ",".join(choose.BACKENDS) + "}" in run("--help")


def test_a_warning_of_the_library_is_a_note(run, monkeypatch):
    def warning(a, b, **options):
        warnings.warn("slow backend", RuntimeWarning, stacklevel=1)
        return homotopy_eig(a, b, **options)

    monkeypatch.setattr(solve, "homotopy_eig", warning)
    with warnings.catch_warnings():
        warnings.simplefilter("default")
        run("a.csv")
    assert run.err == "homotopy-eig: note: slow backend\n"


def test_the_summary_tells_a_pencil(run):
    assert "Read a pencil of order 2.\n" in run("a.csv", "--b", "a.csv")


def test_version(run):
    assert run("--version") == f"homotopy-eig {__version__}\n"


def test_the_page_names_every_option_and_exit_code(run):
    page, text = PAGE.read_text(encoding="utf-8"), run("--help")
    assert set(re.findall(r"--[a-z][a-z-]*", text)) == set(re.findall(r"--[a-z][a-z-]*", page))
    assert re.findall(r"(?m)^  (\d+) ", text) == re.findall(r"(?m)^\| (\d+) \|", page)


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        ("missing.csv", 1, "missing.csv: No such file"),
        (".", 1, "directory"),
        ("a.csv --variable A", 1, "no named variables"),
        ("a.csv --example", 2, "takes the place"),
        ("--example --b a.csv", 2, "takes the place"),
        ("a.csv --b missing.csv", 1, "missing.csv: No such file"),
        ("a.csv --b-variable M", 1, "leave out --b-variable"),
        ("- --b -", 2, "standard input gives one file"),
        ("a.csv --b a.csv --method reference", 2, "takes no pencil"),
        ("a.csv --rtol 1e-20", 2, "below the rounding"),
        ("a.csv --rtol nan", 2, "rtol must be finite"),
        ("a.csv --atol=-1", 2, "atol must be finite and not negative"),
        ("a.csv --rtol 1e-9 --method reference", 2, "takes no rtol"),
        ("missing.csv --b a.csv -o a.csv --force", 3, "this is the input"),
        ("a.csv --workers 0", 2, "workers must be positive"),
        ("a.csv --workers two", 2, "whole number"),
        ("a.csv --method qr", 2, "homotopy"),
        ("a.csv -o out.xlsx", 2, "must end in .npz"),
        ("a.csv --plot out.bmp", 2, "must end in .png"),
        ("a.csv -o missing/out.csv", 3, "the folder does not exist"),
        ("a.csv -o a.csv --force", 3, "this is the input"),
    ],
)
def test_failures(run, arguments, code, cause):
    assert cause in run(*arguments.split(), code=code)
    assert run.out == ""
    assert files() == ["a.csv"]
    assert Path("a.csv").read_text() == ROTATION


def raising(error):
    def fail(*arguments, **options):
        raise error

    return fail


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (KeyboardInterrupt(), 130, "interrupted"),
        (MemoryError(), 4, "out of memory"),
        (np.linalg.LinAlgError("not stable"), 4, "not stable"),
    ],
)
def test_a_solver_that_stops_leaves_no_file(run, monkeypatch, error, code, message):
    monkeypatch.setattr(solve, "homotopy_eig", raising(error))
    assert run("a.csv", "-o", "out.npz", code=code) == f"homotopy-eig: {message}\n"
    assert files() == ["a.csv"]


def test_a_file_is_replaced_only_by_force(run):
    (out := Path("out.csv")).write_text("precious")
    out.chmod(0o600)
    mode = out.stat().st_mode
    assert "--force" in run("a.csv", "-o", "out.csv", code=3)
    assert out.read_text() == "precious"
    run("a.csv", "-o", "out.csv", "--force")
    assert out.read_text().startswith("real,imag,")
    assert (out.stat().st_mode, files()) == (mode, ["a.csv", "out.csv"])


def test_a_file_that_appears_during_the_work_is_kept():
    with pytest.raises(WriteError, match="exists"):
        write_atomically("out.csv", False, lambda stream: Path("out.csv").write_text("precious"))
    assert Path("out.csv").read_text() == "precious"


def test_a_full_disk_costs_neither_the_old_file_nor_the_result(run, monkeypatch):
    Path("out.csv").write_text("precious")
    monkeypatch.setattr(os, "fsync", raising(OSError(errno.ENOSPC, "No space left")))
    assert "out.csv: No space left" in run("a.csv", "-o", "out.csv", "--force", code=3)
    assert len(rows_of(run.out)) == 2
    assert (Path("out.csv").read_text(), files()) == ("precious", ["a.csv", "out.csv"])


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("svg", b"2 certified")])
def test_plot(run, suffix, mark):
    pytest.importorskip("matplotlib")
    assert len(rows_of(run("a.csv", "--plot", f"a.{suffix}"))) == 2
    assert mark in Path(f"a.{suffix}").read_bytes()


def test_plot_without_matplotlib_fails_before_the_work(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "needs matplotlib" in run("missing.csv", "--plot", "a.png", code=3)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_is_not_read_unasked(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", Terminal())
    assert "--example" in run(code=2)


def test_progress_shows_on_a_terminal_alone(run, monkeypatch):
    monkeypatch.setattr(_progress, "_DELAY", 0.01)
    run("a.csv")
    assert run.err == ""

    def until_shown(a, b, **options):
        deadline = time.monotonic() + 30
        while "solving" not in sys.stderr.getvalue():
            assert time.monotonic() < deadline, "no progress was shown"
            time.sleep(0.02)
        return homotopy_eig(a, b, **options)

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(solve, "homotopy_eig", until_shown)
    assert "solving" not in run("a.csv")


def test_a_process_in_a_pipeline():
    done = subprocess.run(
        [*COMMAND, "--json"], input=ROTATION.encode("utf-16"), capture_output=True, check=True
    )
    np.testing.assert_allclose(
        json.loads(done.stdout)["eigenvalues"], [[0, 1], [0, -1]], atol=1e-15
    )


@pytest.mark.skipif(os.name != "posix", reason="other systems report a closed pipe otherwise")
def test_a_closed_pipe_is_quiet_and_costs_no_file():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        arguments = [*COMMAND, "a.csv", "-o", "out.json"]
        done = subprocess.run(arguments, stdout=pipe, stderr=subprocess.PIPE)
    assert done.returncode == 141
    assert b"Error" not in done.stderr
    assert json.loads(Path("out.json").read_text())["certified"] == [True, True]
