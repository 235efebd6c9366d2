"""What happens before each costly round: the memory is checked, and a terminal shows progress."""

import threading
from types import TracebackType
from typing import Any

from .memory import available_memory
from .progress import progress_bar

_ALWAYS_FITS = 2**24  # bytes


class RoundsGate:
    """A context manager. Calling it, on any thread, says whether the round may start."""

    def __init__(self) -> None:
        self.bar: Any = None
        self.lock = threading.Lock()

    def __call__(self, number: int, needed: float) -> bool:
        with self.lock:
            if self.bar is not None:
                self.bar.update()
            elif number > 1:  # most calls have one round, and need not import the bar
                self.bar = progress_bar(None, "proving", " rounds")
        return needed < _ALWAYS_FITS or needed <= available_memory()

    def __enter__(self) -> "RoundsGate":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if self.bar is not None:
            self.bar.close()
