"""A matrix written as a table of text, or in the text format of Octave."""

import re

from .cells import Row, split_rows
from .content import Content, ReadError, check_shape, quote
from .decimal_marks import with_decimal_points
from .layout import find_matrix
from .numbers import parse_numbers
from .variables import Wanted, choose_variable, refuse_variable

_OCTAVE_VARIABLE = re.compile(
    r"# name: (\S+)\s+# type: (?:global )?(.*\S)"
    r"(?:\s+# rows: ([0-9]{1,18})\s+# columns: ([0-9]{1,18})\b)?"
)
_OCTAVE_DENSE = re.compile(r"(float )?(complex |bool )?matrix")


def read_table(text: str, wanted: Wanted) -> Content:
    if heads := list(_OCTAVE_VARIABLE.finditer(text)):
        return _read_octave(text, heads, wanted)
    refuse_variable(wanted)
    return _read_lines(text, 1)


def _read_lines(text: str, first_line: int) -> Content:
    rows, separator = split_rows(text, first_line)
    return read_rows(rows, semicolons=separator == ";")


def read_rows(rows: list[Row], semicolons: bool) -> Content:
    rows, offset, notes = find_matrix(rows)
    n = len(rows)
    check_shape((n, n))

    def locate(index: int) -> str:
        return f"line {rows[index // n].line}, cell {offset + index % n + 1}"

    cells = [cell for row in rows for cell in row.cells]
    content = parse_numbers(with_decimal_points(cells, locate, semicolons), locate)
    return content.arranged(lambda entries: entries.reshape(n, n))._replace(notes=notes)


def _read_octave(text: str, heads: list[re.Match[str]], wanted: Wanted) -> Content:
    """The rows of a sparse or diagonal matrix would pass for those of another, dense one."""
    names = [head[1] for head in heads]
    shapes = {head[1]: (int(head[3]), int(head[4])) if head[3] else None for head in heads}
    name, notes = choose_variable(shapes, wanted)
    head, following = heads[(index := names.index(name))], heads[index + 1 :]
    if not _OCTAVE_DENSE.fullmatch(head[2]) or (shape := shapes[name]) is None:
        raise ReadError(f"Octave's text is not read for this {quote(head[2])}: save with -v7")
    check_shape(shape)
    body = text[head.end() : following[0].start() if following else None]
    content = _read_lines(body, 1 + text.count("\n", 0, head.end()))
    if content.values.shape != shape:
        raise ReadError(f"{quote(name)} is not of order {shape[0]}, as its header promises")
    return content._replace(notes=notes + content.notes)
