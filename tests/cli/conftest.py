import pytest

from cli.matrices import read_matrix
from homotopy_eig._cli import main


@pytest.fixture
def run(capsys, backend):
    """The standard output of a run that succeeds, or the standard error of one that must fail."""

    def run(*arguments, code=0):
        try:
            found = main(["--backend", backend, *arguments])
        except SystemExit as stop:
            found = stop.code
        out, run.err = capsys.readouterr()
        run.out = out
        assert found == code, run.err
        return run.err if code else out

    return run


@pytest.fixture
def read(tmp_path):
    """Reads bytes or text as a file of this name."""

    def read(data, name="matrix", variable=None):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_matrix(tmp_path / name, variable)

    return read


@pytest.fixture
def collection(outside_data):
    """Files as the test collections ship them."""
    return outside_data("files")
