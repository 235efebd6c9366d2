from pathlib import Path

import pytest

from cli.matrices import read_matrix


@pytest.fixture
def read(tmp_path):
    """Reads bytes or text as a file of this name."""

    def read(data, name="matrix", variable=None):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_matrix(tmp_path / name, variable)

    return read


@pytest.fixture
def collection():
    """Files as the test collections ship them, which are not part of the repository."""
    folder = Path(__file__).resolve().parents[3] / "shared" / "files"
    if not folder.is_dir():
        pytest.skip("no outside files in ../shared/files")
    return folder
