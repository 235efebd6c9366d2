"""From bytes to text with plain digits, signs, spaces and line ends.

Numbers are ASCII in every legacy code page, so the code page need not be known: other bytes can
stand only in labels, and in a number they are an error.
"""

import codecs
import contextlib
import io
import re
from collections.abc import Iterator
from typing import IO, AnyStr

from ..._system.memory import available_memory
from .content import decoding
from .room import Tally, require_room

_CHUNK = 2**20
_MARKS = {  # that of UTF-32 begins like that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_COLOUR = re.compile(r"\x1b\[[0-9;]*+m")  # from a terminal
# Unicode's own compatibility mapping would turn ten squared into 102.
_PLAIN = {
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},
    **dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2212], ord("-")),
    **dict.fromkeys([0xA0, 0xDCA0, *range(0x2000, 0x200B), 0x202F, 0x3000], ord(" ")),
    **dict.fromkeys([0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF], None),
    **dict.fromkeys([0x201C, 0x201D], ord('"')),
    **dict.fromkeys([0x85, 0x2028, 0x2029], ord("\n")),
    0x2019: ord("'"),
    **dict.fromkeys([0x2044, 0x2215], ord("/")),
    0x2217: ord("*"),
    # The frames of tables, and the pieces of tall brackets.
    **dict.fromkeys(range(0x2500, 0x2571), ord("-")),
    **dict.fromkeys([0x2502, 0x2503, 0x2506, 0x250A, 0x2551], ord("|")),
    **dict.fromkeys([*range(0x239B, 0x239E), *range(0x23A1, 0x23A4)], ord("[")),
    **dict.fromkeys([*range(0x239E, 0x23A1), *range(0x23A4, 0x23A7)], ord("]")),
}


def chunks(stream: IO[AnyStr]) -> Iterator[AnyStr]:
    """The rest of a stream, which may be endless."""
    while chunk := stream.read(_CHUNK):
        yield chunk


def _encoding(start: bytes) -> str:
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    # In UTF-16 without a mark, every other byte of ASCII text is zero.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 + min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def decode_start(start: bytes) -> str | None:
    """The first bytes of a file as text, or None if they are not text."""
    text = start.decode(_encoding(start), "ignore")
    return None if _BINARY.search(text) else plain(text)


@contextlib.contextmanager
def open_text(stream: IO[bytes], start: bytes) -> Iterator[IO[str]]:
    text = io.TextIOWrapper(stream, _encoding(start), "surrogateescape")
    try:
        yield text
    finally:
        text.detach()


def read_line(stream: IO[str]) -> str:
    with decoding("file"):
        return plain(stream.readline(_CHUNK))


def read_text(stream: IO[str], table: bool = False) -> str:
    """The rest of the stream, less the end-of-file mark of DOS, if there is room to parse it."""
    tally = Tally()
    with decoding("file"):
        pieces = [tally.add(plain(chunk)) for chunk in chunks(stream)]
    if table:
        tally.check_table()
    return "".join(pieces).rstrip("\x1a")


def read_bytes(stream: IO[bytes]) -> IO[bytes]:
    """A copy in memory of the rest of the stream."""
    copy, room = io.BytesIO(), available_memory()
    for chunk in chunks(stream):
        require_room(2 * (copy.tell() + len(chunk)), room)  # the copy may move as it grows
        copy.write(chunk)
        if stream.isatty() and len(chunk) < _CHUNK:
            break  # a terminal would wait for a second end of input
    return copy


def plain(text: str) -> str:
    if "\x1b" in text:
        text = _COLOUR.sub("", text)
    return text if text.isascii() else text.translate(_PLAIN)
