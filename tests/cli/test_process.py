"""What only a process of its own shows: Ctrl-C at the start, and an output that is cut short."""

import os
import shutil
import subprocess
import sys

import pytest

pytest.importorskip("resource")
MODULE = [sys.executable, "-m", "homotopy_eig"]
# It stands in for NumPy, whose compiled parts turn an interrupt into another error.
INTERRUPTING = """\
import signal
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    raise ImportError("interrupted in NumPy") from None
"""


def after(statement):
    """The command, started by a process that first runs this. JAX warns of a `preexec_fn`."""
    start = "os.execv(sys.argv[1], sys.argv[1:])"
    return [sys.executable, "-c", f"import os, resource, sys; {statement}; {start}", *MODULE]


@pytest.fixture
def interrupted(tmp_path):
    (tmp_path / "numpy.py").write_text(INTERRUPTING)
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    return lambda command: subprocess.run(
        command, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True
    )


@pytest.mark.parametrize("start", ["module", "script"])
def test_ctrl_c_during_the_imports(interrupted, start):
    script = shutil.which("homotopy-eig", path=os.path.dirname(sys.executable))
    if start == "script" and script is None:
        pytest.skip("the script is not installed beside Python")
    done = interrupted([*(MODULE if start == "module" else [script]), "--example"])
    assert (done.returncode, done.stderr) == (130, "homotopy-eig: interrupted\n")


def test_a_program_that_imports_the_package_keeps_its_ctrl_c(interrupted):
    done = interrupted([sys.executable, "-c", "import homotopy_eig"])
    assert "ImportError: interrupted in NumPy" in done.stderr


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("option", ["--json", "--help"])
def test_output_that_is_cut_short_fails(tmp_path, option, unbuffered):
    with (tmp_path / "out").open("wb") as file:
        done = subprocess.run(
            [*after("resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"), option],
            input=b"1 2\n3 4",
            stdout=file,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"},
        )
    assert done.returncode == 3
    assert done.stderr.endswith(b"standard output: File too large\n")


def test_a_result_with_nowhere_to_go_fails():
    done = subprocess.run([*after("os.close(1)"), "--example"], stderr=subprocess.PIPE)
    assert done.returncode == 3
    assert done.stderr.endswith(b"standard output is closed\n")
