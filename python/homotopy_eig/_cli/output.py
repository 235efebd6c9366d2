"""Standard output, where a write either succeeds whole or raises."""

import contextlib
import io
import os
import sys
from collections.abc import Iterable, Iterator

from .files.atomic import WriteError


@contextlib.contextmanager
def buffered_output() -> Iterator[None]:
    """When Python is unbuffered, it drops in silence what a write to the system leaves over."""
    if not isinstance(getattr(sys.stdout, "buffer", None), io.FileIO):
        yield
        return
    with (
        open(sys.stdout.fileno(), "w", encoding=sys.stdout.encoding, closefd=False) as stream,
        contextlib.redirect_stdout(stream),
    ):
        yield


def print_lines(lines: Iterable[str], needed: bool = True) -> None:
    """Unless they are `needed`, standard output may be closed."""
    if sys.stdout is None:
        if needed:
            raise WriteError("standard output is closed")
        return
    try:
        sys.stdout.writelines(lines)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would print a traceback.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise WriteError(f"standard output: {error.strerror}") from None
