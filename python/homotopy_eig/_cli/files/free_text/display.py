"""What MATLAB, Octave and Scilab add when they show a matrix: a scale, and blocks of columns."""

import re
from typing import NamedTuple

from ..content import ReadError
from ..decimal_marks import is_number
from .cells import Row, numbered, split_rows
from .layout import Layout

_SCALE = re.compile(
    r"^ *+(\w++ *+=)? *+1(?:\.0*+)?[eEdD]([+-]?[0-9]{1,3}) *+\*[^\S\n]*$", re.MULTILINE
)
_COLUMNS = re.compile(
    r"^ *+[Cc]olumns? ++([0-9]{1,9})(?: ++(?:through|and|to) ++([0-9]{1,9}))?:?[ \t]*+$",
    re.MULTILINE,
)


class Scale(NamedTuple):
    line: int
    power: int  # of ten


def take_scale(text: str) -> tuple[str, Scale | None]:
    if "*" not in text or not (match := _SCALE.search(text)):
        return text, None
    scale = Scale(1 + text.count("\n", 0, match.start()), int(match[2]))
    return text[: match.start()] + (match[1] or "") + text[match.end() :], scale


def check_scale(scale: Scale, layout: Layout) -> None:
    first = layout.rows[0].line
    if first < scale.line or any(scale.line < row.line < first for row in layout.passed):
        raise ReadError(f"line {scale.line}: a common factor must stand right above the rows")


def unwrap_columns(text: str) -> tuple[list[Row], str] | None:
    """The rows and their separator, if headings like "Columns 1 through 7" part them."""
    if "olumn" not in text or not _COLUMNS.search(text):
        return None
    lines = list(numbered(text))
    heads = [(k, match) for k, (_, line) in enumerate(lines) if (match := _COLUMNS.fullmatch(line))]
    if len(heads) < 2:
        return None
    titles, _ = split_rows(lines[: heads[0][0]], " ")
    rows: list[Row] = []
    done, ends = 0, [k for k, _ in heads[1:]] + [len(lines)]
    for (start, head), end in zip(heads, ends, strict=True):
        first, last = int(head[1]), int(head[2] or head[1])
        place = f"line {lines[start][0]}"
        if first != done + 1:
            raise ReadError(f"{place}: expected column {done + 1}, not column {first}")
        block, _ = split_rows(lines[start + 1 : end], " ")
        rows = rows or [Row(row.line, []) for row in block]
        block, footers = block[: len(rows)], block[len(rows) :]
        if len(block) < len(rows) or (footers and (end < len(lines) or _is_row(footers[0]))):
            raise ReadError(f"{place}: expected {len(rows)} rows, as the first columns have")
        for row, part in zip(rows, block, strict=True):
            if len(part.cells) != last - done or not _is_row(part):
                raise ReadError(f"line {part.line}: expected numbers for columns {first} to {last}")
            row.cells.extend(part.cells)
        done = last
    return [*titles, *rows, *footers], " "


def _is_row(row: Row) -> bool:
    return all(map(is_number, row.cells))
