"""Matrix Market files. Every claim of the header is checked against the entries."""

import re
from typing import IO, NamedTuple

import numpy as np

from ..._types import Array
from .characters import read_line, read_text
from .content import Content, ReadError, check_shape, quote
from .coordinates import MIRRORS, Places, assemble, parse_indices, refuse_any, refuse_repeats
from .decimal_marks import with_decimal_points
from .numbers import Locate, join_parts, parse_numbers
from .sparse import check_sparse_shape

_BANNER = re.compile(r"^[ \t]*%+ ?matrixmarket[ \t]", re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r"[%#].*")
_INDEX_COUNTS = {"coordinate": 2, "array": 0}
_VALUE_COUNTS = {
    "real": 1,
    "double": 1,
    "integer": 1,
    "unsigned-integer": 1,
    "complex": 2,
    "pattern": 0,
}
_WORDS = ["matrix"], list(_INDEX_COUNTS), list(_VALUE_COUNTS), ["general", *MIRRORS]


class _Header(NamedTuple):
    layout: str
    field: str
    symmetry: str
    order: int
    entries: int
    lines: int


def has_banner(start: str) -> bool:
    return _BANNER.search(start.replace("\r", "\n")) is not None


def read_matrix_market(stream: IO[str], sparse: bool) -> Content:
    header = _read_header(stream, sparse)
    index_count, value_count = _INDEX_COUNTS[header.layout], _VALUE_COUNTS[header.field]
    cells, lines = _read_entries(stream, header, width := index_count + value_count)

    def locate(entry: int) -> str:
        return f"line {lines[entry]}"

    if header.layout == "coordinate":
        rows, columns = (
            parse_indices(cells[k::width], header.order, locate, "rows and columns") for k in (0, 1)
        )
        refuse_repeats(Places(rows, columns, header.order, header.symmetry), locate)
        del cells[::width], cells[:: width - 1]
    elif header.symmetry == "general":
        columns, rows = np.indices((header.order, header.order)).reshape(2, -1)
    else:
        columns, rows = np.triu_indices(header.order, header.symmetry == "skew-symmetric")
    places = Places(rows, columns, header.order, header.symmetry)
    return assemble(_values(cells, header, locate), places, locate, sparse)


def _read_header(stream: IO[str], sparse: bool) -> _Header:
    words: list[str] = []
    number = 0
    while line := read_line(stream):
        number += 1
        if not words and has_banner(line):
            words = _BANNER.sub("", line).lower().split()
            _check_banner(words, number)
        elif sizes := _COMMENT.sub("", line).split():
            break
    if not words:
        raise ReadError("the first line must be like %%MatrixMarket matrix coordinate real general")
    if not line:
        raise ReadError("the file is cut short: it ends before the line of sizes")
    _, layout, field, symmetry = words
    names = ["rows", "columns", "entries"][: 3 if layout == "coordinate" else 2]
    if len(sizes) != len(names) or not all(re.fullmatch("[0-9]{1,30}", size) for size in sizes):
        found = quote(line.strip())
        raise ReadError(f"line {number}: expected the numbers of {', '.join(names)}, not {found}")
    n, columns, *entries = map(int, sizes)
    if entries:
        check_sparse_shape((n, columns), sparse)
    else:
        check_shape((n, columns))
    counts = {"general": n * n, "skew-symmetric": n * (n - 1) // 2}
    count = entries[0] if entries else counts.get(symmetry, n * (n + 1) // 2)
    if count > n * n:
        raise ReadError(f"line {number}: a matrix of order {n} cannot have {count} entries")
    return _Header(layout, field, symmetry, n, count, number)


def _check_banner(words: list[str], number: int) -> None:
    if len(words) != len(_WORDS):
        raise ReadError(f"line {number}: expected four words like matrix coordinate real general")
    for word, known in zip(words, _WORDS, strict=True):
        if word not in known:
            raise ReadError(f"line {number}: expected {' or '.join(known)}, not {quote(word)}")
    if words[1:3] == ["array", "pattern"]:
        raise ReadError(f"line {number}: a pattern must be given by coordinates, not as an array")


def _read_entries(stream: IO[str], header: _Header, width: int) -> tuple[list[str], Array]:
    """All cells in one list, and the line of each entry."""
    text = read_text(stream)
    if "%" in text or "#" in text:
        text = _COMMENT.sub("", text)
    widths = np.fromiter(map(len, map(str.split, text.split("\n"))), np.int64)
    lines = np.flatnonzero(widths)
    widths, lines = widths[lines], lines + header.lines + 1
    claim = f"the header promises {header.entries} entries"
    if (
        len(wrong := np.flatnonzero(widths != width))
        and not wrong[0] + 1 == len(lines) < header.entries
    ):
        raise ReadError(
            f"line {lines[wrong[0]]}: each line of this {header.layout} {header.field} matrix "
            f"must have {width} number{'s' * (width > 1)}, not {widths[wrong[0]]}"
        )
    if len(lines) < header.entries:
        raise ReadError(f"the file is cut short: {claim}, but there are {len(lines)}")
    if len(lines) > header.entries:
        raise ReadError(f"line {lines[header.entries]}: {claim}, but there are {len(lines)}")
    return text.split(), lines


def _values(cells: list[str], header: _Header, locate: Locate) -> Content:
    if (count := _VALUE_COUNTS[header.field]) == 0:
        return Content(np.ones(header.entries))

    def locate_cell(index: int) -> str:
        return locate(index // count)

    content = parse_numbers(with_decimal_points(cells, locate_cell), locate_cell)
    values = content.values
    refuse_any(values.imag != 0, locate_cell, "Matrix Market writes no imaginary unit")
    if header.field.endswith("integer"):
        refuse_any(values != values.round(), locate, "the header promises integers")
    return join_parts(content) if count == 2 else content
