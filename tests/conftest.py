import functools
import os
import signal
from pathlib import Path

import hypothesis
import pytest

from homotopy_eig import homotopy_eig
from homotopy_eig._backends import choose
from homotopy_eig._backends import native as _native
from proofs import certify_on

hypothesis.settings.register_profile("quick", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("quick")
# A shell starts background jobs with Ctrl-C ignored, and the tests that send it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Folders and files whose subject is not the core, though they may call it.
AROUND_THE_CORE = (
    "arrays",
    "cli",
    "eigsh",
    "questions",
    "plot",
    "reference",
    "release",
    "backends/test_fallback",
    "conventions/test_their_tests",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks as `core` the tests that are worth running again with another instruction set."""
    for item in items:
        name = item.path.relative_to(Path(__file__).parent).as_posix()
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        fixed = parameters.get("backend") == "python" or "instruction_set" in parameters
        if not fixed and not name.startswith(AROUND_THE_CORE):
            item.add_marker("core")


@pytest.fixture(scope="session", params=[name for name in choose.BACKENDS if name != "auto"])
def backend(request):
    if request.param == "native" and _native.load() is None:
        pytest.skip("the native core was not built")
    return request.param


@pytest.fixture(scope="session")
def eig(backend):
    """homotopy_eig on each backend in turn."""
    return functools.partial(homotopy_eig, backend=backend)


@pytest.fixture(scope="session")
def certify(backend):
    """certify with the proof of each backend in turn."""
    return functools.partial(certify_on, backend)


@pytest.fixture(params=_native.instruction_sets())
def instruction_set(request, monkeypatch):
    """Makes each build of the core that this machine runs the native backend in turn."""
    backend = _native.NativeBackend(request.param)
    monkeypatch.setattr(_native, "load", lambda: backend)
    return request.param


@pytest.fixture(scope="session")
def outside_data(pytestconfig):
    """Finds a folder of data that is not part of the repository. See CONTRIBUTING.md."""

    def find(name):
        if not (root := os.environ.get("HOMOTOPY_EIG_DATA")):
            pytest.skip("HOMOTOPY_EIG_DATA is not set")
        if not (folder := Path(pytestconfig.invocation_params.dir, root, name)).is_dir():
            pytest.skip(f"HOMOTOPY_EIG_DATA has no folder {name}")
        return folder

    return find


@pytest.fixture(scope="session")
def corpus(outside_data):
    """Matrices from applications."""
    return outside_data("corpus")
