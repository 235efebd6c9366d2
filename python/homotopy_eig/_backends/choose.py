"""Which backend a call gets."""

import threading

from .._system.warn import warn
from . import native as _native
from .interface import Backend

BACKENDS = ("auto", "native", "python")
_WARNED = threading.Lock()  # taken for good by the call that warns


def choose_backend(name: str) -> Backend:
    if name not in BACKENDS:
        raise ValueError(f"backend must be one of {BACKENDS}, not {name!r}")
    if name != "python":
        if (native := _native.load()) is not None:
            return native
        if name == "native":
            cause, remedy = _native.why_missing()
            raise ImportError(f"the native core {cause}: install again {remedy}")
        _warn_once()
    from .python.backend import PythonBackend  # most installations never need it

    return PythonBackend()


def _warn_once() -> None:
    if not _WARNED.acquire(blocking=False):
        return
    cause, remedy = _native.why_missing()
    warn(
        "homotopy_eig was installed without its native core for this machine, and uses the slower "
        f'Python backend. The core {cause}: install again {remedy}, or pass backend="python" to '
        "accept it.",
        RuntimeWarning,
    )
