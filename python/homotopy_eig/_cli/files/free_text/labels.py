"""Tells the labels of rows and columns from entries of the matrix."""

import itertools
import re
import sys

from ..content import ReadError, quote
from ..decimal_marks import is_number
from .cells import Row, usual_width

INDEX_NAME = re.compile(
    r"#|id|idx|index|row|no\.?|name|label|node|state|unnamed: 0"
    r"|(?:i|from|row) ?[/\\] ?(?:j|to|col\w*)",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(grand )?totals?:?|sum|all", re.IGNORECASE)


def _counts_from(cells: list[str], *firsts: int) -> bool:
    return any(cells == [str(first + k) for k in range(len(cells))] for first in firsts)


def _rising_integers(cells: list[str]) -> bool:
    whole = all(cell.isdecimal() and len(cell) < 10 for cell in cells)
    return whole and all(p < q for p, q in itertools.pairwise(map(int, cells)))


def _leads(first: str, second: str) -> bool:
    """As a does b, and r1 does r2, or as a label does its repetition."""
    return second in (first, first[:-1] + chr(min(ord(first[-1]) + 1, sys.maxunicode)))


def first_line_role(rows: list[Row], above: list[str]) -> str | None:
    """What the first row is, if not a row of the matrix. `above` is the line before it."""
    cells, n = rows[0].cells, len(rows) - 1
    if n == 0:
        return None
    labels, width = [row.cells[0] for row in rows[1:]], usual_width(rows[1:])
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
        if worded and corner and cells[0] and not INDEX_NAME.fullmatch(cells[0]):
            # The word in the corner may be the label of one more row.
            found = _rising_integers(names) and not (len(above) >= n and all(above[-n:]))
            found = found and not _leads(cells[0], labels[0])
    else:  # as pandas writes it. From 1 it would be the start of too many small examples
        found = width == n > 1 and _counts_from(names, 0)
        if found:
            _refuse_guess(rows[1:], f"line {rows[0].line}")
    return "column labels" if found else None


def are_labels(body: list[Row], header: list[str], width: int) -> bool:
    """Whether the first column holds labels."""
    column = [row.cells[0] for row in body]
    if not any(map(is_number, column)):
        return any(column)
    if len(header) == width and not header[0]:
        return True
    if len(column) != width - 1:
        return False
    if header[-len(column) :] == column:
        return True
    if len(header) == width:
        return INDEX_NAME.fullmatch(header[0]) is not None
    if len(column) > 1 and len(header) == width - 1:
        return _counts_from(column, 0, 1)
    if found := len(column) > 1 and _counts_from(column, 0):
        _refuse_guess(body, f"the first column of lines {body[0].line} to {body[-1].line}")
    return found


def _refuse_guess(body: list[Row], place: str) -> None:
    """Counting numbers stand out as labels beside fractions, but not beside other integers."""
    if all(cell.lstrip("+-").isdecimal() for row in body for cell in row.cells):
        raise ReadError(f"expected a square matrix: if {place} holds labels, remove it")


def check_labels(labels: list[str], names: list[str], last_line: int) -> None:
    """`labels` are those of the rows, and `names` those of the columns."""
    if _TOTAL.fullmatch(labels[-1]):
        raise ReadError(f"line {last_line}: remove the totals, or rename {quote(labels[-1])}")
    if names != labels and sorted(names) == sorted(labels):
        raise ReadError("the rows and the columns have the same labels in different orders")
