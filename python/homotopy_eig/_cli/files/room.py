"""Refuses a file that would fill the memory, before it is parsed."""

import math

import numpy as np

from ..._system.memory import available_memory
from . import limits
from .content import ReadError, check_shape

# What parsing takes at its peak. Each cell is a string of Python's, and stands in several lists.
_PER_CHARACTER, _PER_NUMBER, _PER_LINE = 6, 110, 30  # bytes
_ALWAYS_FITS = 2**22  # bytes
# To 0 for a digit, to a point for what else a number may hold, and to a space for the rest.
_KINDS = bytes(48 if c in b"0123456789" else 46 if c in b".eEdD" else 32 for c in range(256))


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


def check_length(characters: int) -> None:
    if characters > limits.TEXT:
        raise ReadError(f"text may have {limits.TEXT:,} characters at most: use numpy.save")


class Tally:
    """Counts text as it arrives, and raises as soon as there is too much to parse."""

    def __init__(self) -> None:
        self.room = available_memory()
        self.characters = self.numbers = self.lines = self.stretch = 0

    def add(self, text: str) -> str:
        kinds = np.frombuffer(text.encode("ascii", "replace").translate(_KINDS), np.uint8)
        ends = int(np.count_nonzero((kinds[:-1] == ord("0")) & (kinds[1:] == ord(" "))))
        self.numbers += ends
        self.characters += len(text)
        self.stretch = 0 if ends else self.stretch + len(text)
        check_length(self.characters)
        if self.stretch > limits.STRETCH:
            raise ReadError(
                f"line {self.lines + 1}: no number ends within {limits.STRETCH:,} characters"
            )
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
