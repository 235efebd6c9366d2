"""Harwell-Boeing and Rutherford-Boeing files: compressed columns in Fortran's fixed fields."""

import itertools
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np

from .characters import read_line, read_text
from .content import Content, ReadError, quote
from .coordinates import Places, assemble, parse_indices, refuse_any, refuse_repeats
from .fortran import Lines, Section, read_section
from .fortran_formats import find_formats
from .numbers import join_parts, parse_numbers
from .sparse import check_sparse_shape

_TYPE = re.compile(r"\s*([RCPIQ])([URSHZ])([AE])((?:[ \t]+[0-9]{1,30}){3,4})\s*", re.IGNORECASE)
_COUNTS = re.compile(r"\s*(?:[0-9]{1,30}\s+){3,4}[0-9]{1,30}\s*")  # of the lines in each section
_SYMMETRIES = {"S": "symmetric", "H": "hermitian", "Z": "skew-symmetric"}
_VALUE_COUNTS = {"R": 1, "I": 1, "C": 2, "P": 0}
SUFFIX = re.compile(r"\.([rcpi][urshz][ae]|rb|hb)")


class _Header(NamedTuple):
    value_count: int  # of each entry
    symmetry: str
    order: int
    entries: int
    formats: list[str]
    right_sides: bool


def has_header(start: str) -> bool:
    lines = [line for line in start.splitlines() if line.strip()]
    return any(
        _TYPE.fullmatch(kind) and formats.lstrip().startswith("(") and ")" in formats
        for kind, formats in itertools.pairwise(lines)
    )


def read_harwell_boeing(stream: IO[str], sparse: bool) -> Content:
    head = ((k, line) for k, line in enumerate(_lines(stream), 1) if line.strip())
    header, number = _read_header(head, sparse)
    numbered = enumerate(read_text(stream).splitlines(keepends=True), number + 1)
    lines = ((k, line) for k, line in numbered if line.strip())
    n, count = header.order, header.entries
    pointers = read_section(lines, header.formats[0], n + 1, "column pointers")
    starts = parse_indices(pointers.cells, count + 1, pointers.locate, "column pointers")
    wrong = np.diff(starts, prepend=0) < 0
    wrong[0] |= starts[0] != 0
    wrong[-1] |= starts[-1] != count
    refuse_any(wrong, pointers.locate, f"column pointers must rise from 1 to {count + 1}")
    indices = read_section(lines, header.formats[1], count, "row indices")
    rows = parse_indices(indices.cells, n, indices.locate, "row indices")
    places = Places(rows, np.repeat(np.arange(n), np.diff(starts)), n, header.symmetry)
    refuse_repeats(places, indices.locate)
    if header.value_count:
        values = read_section(lines, header.formats[2], count * header.value_count, "values")
        entries = _entries(values, header)
    else:
        entries = Content(np.ones(count))
    if not header.right_sides and (extra := next(lines, None)):
        raise ReadError(f"line {extra[0]}: more follows the {count} entries of the header")
    return assemble(entries, places, indices.locate, sparse)


def _lines(stream: IO[str]) -> Iterator[str]:
    while line := read_line(stream):
        yield line


def _read_header(lines: Lines, sparse: bool) -> tuple[_Header, int]:
    """Also gives the number of its last line. The title, which may be blank, is passed over."""
    counts = ""
    for number, line in lines:  # noqa: B007
        if (match := _TYPE.fullmatch(line)) and _COUNTS.fullmatch(counts):
            break
        counts = line
    else:
        raise ReadError(
            "a Harwell-Boeing file starts with a title, a line of four or five counts, and a line "
            "like RUA 3 3 8 0"
        )
    field, symmetry, storage = (letter.upper() for letter in match.groups()[:3])
    if storage == "E":
        raise ReadError(f"line {number}: finite elements are not read: assemble the matrix first")
    if field == "Q":
        raise ReadError(f"line {number}: the values of this matrix are in another file")
    n, columns, count = map(int, match[4].split()[:3])
    check_sparse_shape((n, columns), sparse)
    if count > n * n:
        raise ReadError(f"line {number}: a matrix of order {n} cannot have {count} entries")
    number, line = next(lines, (number + 1, ""))
    formats = find_formats(line)
    if len(formats) < (3 if _VALUE_COUNTS[field] else 2):
        found = quote(line.strip())
        raise ReadError(
            f"line {number}: expected formats like (16I5) (16I5) (4E20.12), not {found}"
        )
    if right_sides := any(map(int, counts.split()[4:])):
        number, _ = next(lines, (number, ""))  # it describes them
    kind = _SYMMETRIES.get(symmetry, "general")
    return _Header(_VALUE_COUNTS[field], kind, n, count, formats, right_sides), number


def _entries(values: Section, header: _Header) -> Content:
    content = parse_numbers(values.cells, values.locate)
    refuse_any(content.values.imag != 0, values.locate, "Fortran writes no imaginary unit")
    return join_parts(content) if header.value_count == 2 else content
