"""Shows on a terminal that long work goes on."""

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator

from .progress import progress_bar

_TICK = 0.25  # seconds


@contextlib.contextmanager
def ticking(description: str, matrices: int | None = None) -> Iterator[Callable[[int], object]]:
    """Gives a function that counts matrices as done. Without a total, the time alone shows.

    A thread redraws the bar, since the solver keeps the main one until a matrix is finished.
    """
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda count: None
        return
    finished, lock = threading.Event(), threading.Lock()
    with progress_bar(matrices, description, " matrices") as bar:
        if matrices is None:
            bar.bar_format = "{desc}: {elapsed}"

        def advance(count: int) -> None:
            with lock:
                bar.miniters = 0  # tqdm would learn to skip updates that count nothing
                bar.update(count)

        def tick() -> None:
            while not finished.wait(_TICK):
                advance(0)

        thread = threading.Thread(target=tick, daemon=True)
        thread.start()
        try:
            yield advance
        finally:
            finished.set()
            thread.join()
