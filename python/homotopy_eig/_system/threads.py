"""How many threads a call uses, and keeping the BLAS's own threads out of their way."""

import operator
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from .address_space import affordable_threads
from .blas import Setting, settings
from .buffers import require_buffers

# Up to this order the idle threads of NumPy's and SciPy's BLAS cost more than the busy ones gain.
_SERIAL_ORDER = 400


def processor_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _allowed_by_environment() -> int:
    """For a BLAS that cannot be asked. OMP_NUM_THREADS is a list, with the outer level first."""
    first = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return (int(first) if first.isdecimal() else 0) or sys.maxsize


class _SharedLimits:
    """For the settings of the whole process: calls that overlap share the least of their limits."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.active: list[int] = []
        self.saved: list[tuple[Setting, int]] = []

    def enter(self, threads: int) -> list[int]:
        """Gives the numbers that the user had set."""
        with self.lock:
            if not self.active:
                self.saved = [(each, each.get()) for each in settings() if not each.per_thread]
            self.active.append(threads)
            self.apply()
            return [count for _, count in self.saved]

    def leave(self, threads: int) -> None:
        with self.lock:
            self.active.remove(threads)
            self.apply()

    def apply(self) -> None:
        for setting, saved in self.saved:
            setting.set(min([saved, *self.active]))

    def after_fork(self) -> None:
        """The calls that held limits ran on threads that the child does not have."""
        was_changing, self.lock = self.lock.locked(), threading.Lock()
        if self.active or was_changing:
            self.active = []
            self.apply()


class _OwnLimits(threading.local):
    """For the settings of one thread, whose calls can only nest."""

    def __init__(self) -> None:
        self.counts: list[int] = []  # as the outermost call found them
        self.undo: list[list[tuple[Setting, int]]] = []

    def enter(self, threads: int) -> list[int]:
        """Gives the numbers that the user had set."""
        own = [(each, each.get()) for each in settings() if each.per_thread]
        if not self.undo:
            self.counts = [count for _, count in own]
        self.undo.append([])
        for setting, count in own:
            previous = setting.set(min(count, threads))
            self.undo[-1].append((setting, previous if setting.returns_previous else count))
        return self.counts

    def leave(self) -> None:
        for setting, count in reversed(self.undo.pop()):
            setting.set(count)


_shared, _own = _SharedLimits(), _OwnLimits()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_shared.after_fork)


@contextmanager
def limit_blas(threads: int | None) -> Iterator[int]:
    """Holds the BLAS at `threads` or fewer, and gives the number that the user allows it.

    That number follows OMP_NUM_THREADS and threadpoolctl, and is the default of `workers`.
    """
    require_buffers()
    threads = threads or sys.maxsize
    counts = _own.enter(threads) + _shared.enter(threads)
    try:
        yield affordable_threads(min(*(counts or [_allowed_by_environment()]), processor_count()))
    finally:
        _shared.leave(threads)
        _own.leave()


def limit_blas_for(
    order: int, workers: int | None = None, serial_order: int = _SERIAL_ORDER
) -> AbstractContextManager[int]:
    """For work in NumPy on matrices of this order."""
    return limit_blas(workers if order > serial_order else 1)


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
