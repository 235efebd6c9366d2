import pytest

from homotopy_eig._track import runs


@pytest.fixture
def steps(backend, monkeypatch):
    """Has the steps of `track` taken by the core and by NumPy in turn."""
    if backend == "python":
        monkeypatch.setattr(runs, "load_core", lambda: None)
    return backend
