"""The keyword options of a call, checked."""

import operator
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._backend import Backend
from ._threads import processor_count

_METHODS = ("auto", "homotopy", "reference")
BACKENDS = ("auto", "native")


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
    native = _native.load()
    if native is None:
        raise ImportError("the native core was not built: install again with a C++20 compiler")
    return native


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
