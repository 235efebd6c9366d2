"""The keyword options of a call, checked."""

import inspect
import operator
import threading
import warnings
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._backend import Backend
from ._threads import processor_count

_METHODS = ("auto", "homotopy", "reference")
BACKENDS = ("auto", "native", "python")
_WARNED = threading.Lock()  # taken for good by the call that warns


class Options(NamedTuple):
    left: bool
    right: bool
    certify: bool
    method: str
    backend: Backend
    workers: int | None
    seed: int


def check_options(
    left: bool, right: bool, certify: bool, method: str, backend: str, workers: int | None, rng: Any
) -> Options:
    if method not in _METHODS:
        raise ValueError(f"method must be one of {_METHODS}, not {method!r}")
    return Options(
        bool(left),
        bool(right),
        bool(certify and (left or right)),
        method,
        choose_backend(backend),
        None if workers is None else count_workers(workers),
        0 if rng is None else int(np.random.default_rng(rng).integers(2**63)),
    )


def choose_backend(name: str) -> Backend:
    if name not in BACKENDS:
        raise ValueError(f"backend must be one of {BACKENDS}, not {name!r}")
    if name != "python":
        if (native := _native.load()) is not None:
            return native
        if name == "native":
            raise ImportError("the native core was not built: install again with a C++20 compiler")
        _warn_once()
    from ._fallback.backend import PythonBackend  # most installations never need it

    return PythonBackend()


def _warn_once() -> None:
    if not _WARNED.acquire(blocking=False):
        return
    level, frame = 1, inspect.currentframe()  # blame the first line outside this package
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(
        "homotopy_eig was installed without its native core and uses the slower Python backend. "
        'Install again with a C++20 compiler, or pass backend="python" to accept it.',
        RuntimeWarning,
        stacklevel=level,
    )


def count_workers(workers: int) -> int:
    """As in SciPy, -1 means every processor, -2 all but one, and so on."""
    try:
        count = operator.index(workers)
    except TypeError:
        raise TypeError(f"workers must be an integer or None, not {workers!r}") from None
    processors = processor_count()
    if count == 0 or count < -processors:
        raise ValueError(f"workers must be positive, or from -1 to -{processors}, not {count}")
    return min(count, processors) if count > 0 else processors + 1 + count
