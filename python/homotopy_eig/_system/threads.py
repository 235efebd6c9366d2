"""How many threads a call uses, and keeping the BLAS's own threads out of their way."""

import functools
import operator
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from threadpoolctl import ThreadpoolController

from .address_space import affordable_threads

# Up to this order the idle threads of NumPy's and SciPy's BLAS cost more than the busy ones gain.
_SERIAL_ORDER = 400


@functools.cache
def blas_libraries() -> list[Any]:
    """The controllers of the BLAS libraries of NumPy and SciPy."""
    import scipy.linalg  # noqa: F401  Loads its BLAS, so that the search finds it.

    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


def processor_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _allowed_by_environment() -> int:
    """For a BLAS that cannot be asked. OMP_NUM_THREADS is a list, with the outer level first."""
    first = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return (int(first) if first.isdecimal() else 0) or sys.maxsize


class _Limits:
    """The BLAS has one thread count for the whole process, so overlapping calls share a limit."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.active: list[int] = []
        self.saved: list[int] = []

    def enter(self, threads: int) -> int:
        with self.lock:
            if not self.active:
                self.saved = [library.num_threads or 1 for library in blas_libraries()]
            self.active.append(threads)
            self.apply()
            return min(*(self.saved or [_allowed_by_environment()]), processor_count())

    def leave(self, threads: int) -> None:
        with self.lock:
            self.active.remove(threads)
            self.apply()

    def apply(self) -> None:
        for library, saved in zip(blas_libraries(), self.saved, strict=True):
            library.set_num_threads(min([saved, *self.active]))

    def after_fork(self) -> None:
        """The calls that held limits ran on threads that the child does not have."""
        was_changing, self.lock = self.lock.locked(), threading.Lock()
        if self.active or (was_changing and self.saved):
            self.active = []
            self.apply()


_limits = _Limits()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_limits.after_fork)


@contextmanager
def limit_blas(threads: int | None) -> Iterator[int]:
    """Holds the BLAS at `threads` or fewer, and gives the number that the user allows it.

    That number follows OMP_NUM_THREADS and threadpoolctl, and is the default of `workers`.
    """
    threads = threads or sys.maxsize
    allowed = _limits.enter(threads)
    try:
        yield affordable_threads(allowed)
    finally:
        _limits.leave(threads)


def limit_blas_for(order: int, workers: int | None = None) -> AbstractContextManager[int]:
    """For work in NumPy on matrices of this order."""
    return limit_blas(workers if order > _SERIAL_ORDER else 1)


def count_workers(workers: int) -> int:
    """As in SciPy, -1 means every processor, -2 all but one, and so on."""
    try:
        count = operator.index(workers)
    except TypeError:
        raise TypeError(f"workers must be an integer or None, not {workers!r}") from None
    processors = processor_count()
    if count == 0 or count < -processors:
        raise ValueError(f"workers must be positive, or from -1 to -{processors}, not {count}")
    return affordable_threads(min(count, processors) if count > 0 else processors + 1 + count)
