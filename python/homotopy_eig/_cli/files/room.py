"""Refuses a file that would fill the memory, before it is parsed."""

import math

import numpy as np

from ..._system.memory import available_memory
from .content import check_shape

# What parsing takes at its peak. Each cell is a string of Python's, and stands in several lists.
_PER_CHARACTER, _PER_NUMBER, _PER_LINE = 6, 110, 30  # bytes
_ALWAYS_FITS = 2**22  # bytes
_DIGITS = np.isin(np.arange(256), list(b"0123456789"))
_WITHIN = np.isin(np.arange(256), list(b"0123456789.eEdD"))


def require_room(needed: int, room: float | None = None) -> None:
    """`room` is what was available before the reading began. The default is what is now."""
    if needed <= _ALWAYS_FITS:
        return
    room = available_memory() if room is None else room
    if needed > room:
        raise MemoryError(
            f"reading this needs {needed / 2**30:,.2f} GiB of memory or more, "
            f"and {room / 2**30:,.2f} GiB are available"
        )


class Tally:
    """Counts text as it arrives, and raises as soon as there is too much to parse."""

    def __init__(self) -> None:
        self.room = available_memory()
        self.characters = self.numbers = self.lines = 0

    def add(self, text: str) -> str:
        codes = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
        self.numbers += int(np.count_nonzero(_DIGITS[codes[:-1]] & ~_WITHIN[codes[1:]]))  # ends
        self.characters += len(text)
        self.lines += text.count("\n")
        require_room(
            _PER_CHARACTER * self.characters + _PER_NUMBER * self.numbers + _PER_LINE * self.lines,
            self.room,
        )
        return text

    def check_table(self) -> None:
        """A table has no header, but its order shows in the counts."""
        n = min(self.lines, math.isqrt(self.numbers))
        check_shape((n, n))
