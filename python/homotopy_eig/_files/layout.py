"""Finds the square of numbers among titles, headers, labels and footers.

Words around the numbers are dropped freely. Numbers are dropped only where they are plainly
labels or sizes, and a note says so.
"""

import re
from collections import Counter
from typing import NamedTuple

from .cells import Row, is_data
from .content import ReadError, quote
from .decimal_marks import is_number
from .numbers import complaint

_INDEX_NAME = re.compile(
    r"#|id|idx|index|row|no\.?|name|label|node|state|unnamed: 0", re.IGNORECASE
)
_TOTAL = re.compile(r"(grand )?totals?:?|sum|all", re.IGNORECASE)


class Layout(NamedTuple):
    """The rows of the matrix, and how many cells stood to the left of them."""

    rows: list[Row]
    offset: int
    notes: tuple[str, ...]


def find_matrix(rows: list[Row]) -> Layout:
    start, stop = _extent(rows)
    margin = min(_indent(row.cells) for row in rows[start:stop])
    rows = [Row(row.line, row.cells[margin:]) for row in rows] if margin else rows
    notes = []
    if what := _first_line_role(rows[start:stop]):
        notes.append(f"line {rows[start].line} is taken as {what}")
        start += 1
    body, header = rows[start:stop], rows[start - 1].cells if start else []
    width = _usual_width(body)
    labels = [row.cells[0] for row in body]
    first = int(width > 1 and _are_labels(labels, header, width))
    if first and all(map(is_number, labels)):
        notes.append("the first column is taken as row labels")
    if any(len(row.cells) != width for row in body) or len(body) != width - first:
        raise _misfit(body, first, width, rows[:start][-1:] + rows[stop:][:1])
    if first:
        _check_labels(body, header[-len(body) :])
        body = [Row(row.line, row.cells[1:]) for row in body]
    return Layout(body, margin + first, tuple(notes))


def _indent(cells: list[str]) -> int:
    return next(k for k, cell in enumerate(cells) if cell)


def _usual_width(rows: list[Row]) -> int:
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width))


def _extent(rows: list[Row]) -> tuple[int, int]:
    """The rows from the first to the last that starts with a number, or is a label and numbers."""
    width = _usual_width(rows[len(rows) // 2 :]) if rows else 0

    def belongs(index: int, widths: range) -> bool:
        cells = rows[index].cells
        filled = cells[_indent(cells) :]
        return is_number(filled[0]) or (len(cells) in widths and is_data(filled))

    # "Table 1" is a title above wider rows. Only a file with nothing else has rows of any width.
    for widths in (range(width, width + 2), range(2**31)):
        order = range(len(rows))
        if (start := next((k for k in order if belongs(k, widths)), None)) is not None:
            return start, 1 + next(k for k in reversed(order) if belongs(k, widths))
    for row in rows[-1:]:
        cell = next(cell for cell in row.cells[1:] or row.cells if not is_number(cell))
        raise ReadError(f"there is no row of numbers; line {row.line}: {complaint(cell)}")
    raise ReadError("there is no row of numbers")


def _counts_from(cells: list[str], *firsts: int) -> bool:
    return any(cells == [str(first + k) for k in range(len(cells))] for first in firsts)


def _first_line_role(rows: list[Row]) -> str | None:
    """What the first row is, if not a row of the matrix."""
    cells, n = rows[0].cells, len(rows) - 1
    if n == 0:
        return None
    labels, width = [row.cells[0] for row in rows[1:]], _usual_width(rows[1:])
    if n > 1 and width == n and cells in ([str(n)], [str(n)] * 2):
        return "the size of the matrix"
    worded = not any(map(is_number, labels))
    corner = len(cells) == width and not is_number(cells[0])
    names = cells[1:] if corner else cells
    if len(names) != n:
        return None
    if width == n + 1:
        found = (
            worded or names == labels or (_counts_from(names, 0, 1) and _counts_from(labels, 0, 1))
        )
        # Without a corner it may be a row that lacks a cell.
        found = found and (corner or worded or names == labels)
    else:  # as pandas writes it. From 1 it would be the start of too many small examples
        found = width == n > 1 and _counts_from(names, 0)
    return "column labels" if found else None


def _are_labels(column: list[str], header: list[str], width: int) -> bool:
    if not any(map(is_number, column)):
        return any(column)
    if len(header) == width and not header[0]:
        return True
    if len(column) != width - 1:
        return False
    if header[-len(column) :] == column:
        return True
    if len(header) == width:
        return _INDEX_NAME.fullmatch(header[0]) is not None
    return len(column) > 1 and _counts_from(column, *((0, 1) if len(header) == width - 1 else (0,)))


def _check_labels(body: list[Row], names: list[str]) -> None:
    labels = [row.cells[0] for row in body]
    if _TOTAL.fullmatch(labels[-1]):
        raise ReadError(f"line {body[-1].line}: remove the totals, or rename {quote(labels[-1])}")
    if names != labels and sorted(names) == sorted(labels):
        raise ReadError("the rows and the columns have the same labels in different orders")


def _misfit(body: list[Row], first: int, width: int, neighbours: list[Row]) -> ReadError:
    """A mistyped cell explains more than the shape does, so it is looked for first."""
    odd = [row for row in body if len(row.cells) != width]
    near = [r for r in neighbours if len(r.cells) == width and any(map(is_number, r.cells))]
    for row in odd[:1] or [body[0], *(near if len(body) < width - first else [])]:
        for column, cell in enumerate(row.cells[first:], first + 1):
            if not is_number(cell):
                return ReadError(f"line {row.line}, cell {column}: {complaint(cell)}")
    if odd:
        usual = next(row for row in body if len(row.cells) == width)
        return ReadError(
            f"line {odd[0].line} has {len(odd[0].cells)} cells, but line {usual.line} has {width}"
        )
    labels = f", after labels such as {quote(body[0].cells[0])}" if first else ""
    return ReadError(
        f"expected a square matrix, but lines {body[0].line} to {body[-1].line} hold "
        f"{len(body)} x {width - first} numbers{labels}"
    )
