"""MAT-files of versions 5 to 7, which are nested elements with a tag of type and length each.

SciPy cannot list a file that holds an object, loads a structure only whole, reads some complex
matrices in single precision, and crashes on a damaged tag. So the elements are read here.
"""

import functools
import io
import struct
import zlib
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple

import numpy as np

from ..._types import Array
from .content import Content, decoding
from .matlab import Variable, check_depth, full_matrix, read_variable, sparse_matrix
from .room import require_room
from .variables import Wanted

_HEADER, _TAG = 128, 8  # bytes
_START = 2**12  # bytes of a variable, which hold its class, size and name
_BYTES, _ARRAY, _COMPRESSED = 2, 14, 15  # types of elements
_NUMBERS = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_STRUCTURE, _SPARSE, _OPAQUE, _FULL = 2, 5, 17, range(6, 16)  # classes
_OTHER_CLASSES = {1: "cell", _STRUCTURE: "struct", 4: "char", 16: "function_handle"}
_COMPLEX, _LOGICAL = 0x800, 0x200  # flags


class _Element(NamedTuple):
    kind: int
    data: memoryview
    endian: str

    def numbers(self) -> Array:
        if self.kind not in _NUMBERS:
            raise ValueError(f"an element has the unknown type {self.kind}")
        return np.frombuffer(self.data, self.endian + _NUMBERS[self.kind])

    def text(self) -> str:
        return bytes(self.data).decode("utf-8", "replace")

    def parts(self) -> Iterator["_Element"]:
        place = 0
        while place < len(self.data):
            kind, length = struct.unpack_from(self.endian + "II", self.data, place)
            start, place = place + _TAG, place + _TAG + length + -length % _TAG
            if kind >> 16:  # a small element, whose length and data are within its tag
                kind, length, start, place = kind & 0xFFFF, min(kind >> 16, 4), start - 4, start
            yield _Element(kind, self.data[start : start + length], self.endian)


def read_tagged(stream: IO[bytes], wanted: Wanted) -> Content:
    with decoding("MAT-file"):
        endian = "<" if stream.read(_HEADER).endswith(b"IM") else ">"
        variables: dict[str, Variable] = {}
        place, end = _HEADER, stream.seek(0, io.SEEK_END)
        while place < end:
            stream.seek(place)
            length = _TAG + struct.unpack(endian + "II", stream.read(_TAG))[1]
            if place + length > end:
                raise ValueError("a variable passes the end of the file")
            whole = functools.partial(_fetch, stream, place, endian)
            variables.update(_variables(whole(_START), whole, None))
            place += length
        return read_variable(variables, wanted)


def _fetch(stream: IO[bytes], place: int, endian: str, most: int | None = None) -> _Element:
    """The variable at this place, or its first bytes."""
    stream.seek(place)
    kind, length = struct.unpack(endian + "II", stream.read(_TAG))
    require_room(most or length)
    data = stream.read(min(length, 2 * most) if most else length)
    if kind == _COMPRESSED:
        inflater = zlib.decompressobj()
        kind, length = struct.unpack(endian + "II", inflater.decompress(data, _TAG))
        require_room(most or length)
        data = inflater.decompress(inflater.unconsumed_tail, most or length + _TAG)
        if not (most or inflater.eof):  # the checksum is at the end
            raise ValueError("a compressed variable does not end where it should")
    if kind != _ARRAY:
        raise ValueError(f"a variable has the unknown type {kind}")
    return _Element(kind, memoryview(data), endian)


def _variables(
    start: _Element, whole: Callable[[], _Element], name: str | None
) -> Iterator[tuple[str, Variable]]:
    """An array, and its fields if it is one structure. Only a variable carries its own name."""
    if not start.data:  # a field that was never set
        return
    parts = start.parts()
    category = int(next(parts).numbers()[0]) & 0xFF
    size = () if category == _OPAQUE else tuple(next(parts).numbers().tolist())
    if not (name := name or next(parts).text()):  # the contents of all objects
        return
    if category == _SPARSE or category in _FULL:
        yield name, Variable("numeric", size, lambda: _load(whole(), size), category == _SPARSE)
        return
    yield name, Variable(_OTHER_CLASSES.get(category, "object"), size)
    if category == _STRUCTURE and size == (1, 1):
        _, _, _, width, names, *fields = whole().parts()
        step = int(width.numbers()[0])
        for k, field in enumerate(fields):
            label = bytes(names.data[k * step : (k + 1) * step]).partition(b"\0")[0]
            path = f"{name}.{label.decode('utf-8', 'replace')}"
            check_depth(path)
            yield from _variables(field, field._replace, path)


def _load(array: _Element, size: tuple[int, ...]) -> Content:
    head, _, _, *parts = array.parts()
    flags = int(head.numbers()[0])
    sparse = flags & 0xFF == _SPARSE
    if len(parts) != 1 + bool(flags & _COMPLEX) + 2 * sparse:
        raise ValueError("a matrix does not have the parts that its class needs")
    if not sparse:
        return full_matrix([part.numbers() for part in parts], size)
    rows, starts = (part.numbers() for part in parts[:2])
    if flags & _LOGICAL and len(parts[2].data) <= len(rows):  # MATLAB tags these bytes as doubles
        parts[2] = parts[2]._replace(kind=_BYTES)
    return sparse_matrix([part.numbers() for part in parts[2:]], rows, starts, size)
