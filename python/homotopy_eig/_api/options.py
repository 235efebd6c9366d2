"""The keyword options of a call, checked."""

from typing import Any, NamedTuple

import numpy as np

from .._backends.choose import choose_backend
from .._backends.interface import Backend
from .._system.threads import count_workers

METHODS = ("auto", "homotopy", "reference")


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
    if method not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {method!r}")
    return Options(
        bool(left),
        bool(right),
        bool(certify and (left or right)),
        method,
        choose_backend(backend),
        None if workers is None else count_workers(workers),
        0 if rng is None else int(np.random.default_rng(rng).integers(2**63)),
    )
