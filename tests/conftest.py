import functools
import signal
from pathlib import Path

import hypothesis
import pytest

from homotopy_eig import homotopy_eig
from homotopy_eig._backends import choose
from homotopy_eig._backends import native as _native

hypothesis.settings.register_profile("quick", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("quick")
# A shell starts background jobs with Ctrl-C ignored, and the tests that send it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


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
def corpus():
    """The folder of outside matrices, which is not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "corpus"
    if not folder.is_dir():
        pytest.skip("no outside matrices in ../shared/corpus")
    return folder
