"""Checks that the lines above and below a matrix are only prose.

A line is refused if it may be more of the matrix, another matrix, or arithmetic.
"""

import itertools
import re

from ..content import ReadError, quote
from ..decimal_marks import is_number
from ..numbers import is_ellipsis
from .arithmetic import check_no_arithmetic
from .cells import Row
from .words import is_constant, words

# Rows in brackets, or lists in a list. [[1]] is how R heads an item.
_LITERAL = re.compile(
    r"\[[^\[\];]*+;[^\[\]]*+\]|[\[{] *+[\[{](?![0-9]++\]\]$)|\\begin\{(?:\w?matrix|array)"
    r"|= *+\[[^\[\]]*+$"
)
_ROW_PIECE = re.compile(r"[\[{](?![0-9]++\]$|\[)[-+0-9. \t,;eE]*+[\]}]*+")
# What Julia, pandas, MATLAB and R say of the size of what they print.
_SIZES = re.compile(
    r"^[0-9]++(?:\N{MULTIPLICATION SIGN}[0-9]++)+(?= \w++[{(])|^\[[0-9]++ rows x [0-9]++ columns\]"
)
_COLUMNS = re.compile(r"Columns ([0-9]++) (?:through|and) ([0-9]++):?")
# As R and Spark end a part of a table, and as R heads columns that are not the first.
_OMITTED = re.compile(
    r"omitted [0-9]++ (?:row|column)|[0-9] more (?:row|variable)|only showing top [0-9]"
    r"|^\[,(?!1\])[0-9]++\]"
)


def has_literal(text: str) -> bool:
    return _LITERAL.search(text) is not None


def check_prose(
    above: list[Row], below: list[Row], header: Row | None = None, is_code: bool = False
) -> None:
    """`header` is the last row above, if it names the columns. Code has no footnotes."""
    for side in (above, below):
        _check_numbers([row for row in side if row is not header])
    if below and is_number(below[0].cells[0]) and not words(below[0].bare()):
        raise _more_numbers(below[0])
    check_no_arithmetic(above, below, header, is_code)


def check_sizes(lines: list[Row], n: int) -> None:
    """A part of a large matrix may be square too, and so may a remark on it."""
    tables = [(row, count) for row in lines if (count := _count_if_row(row.bare()))]
    if len(tables) > (n > 1) and sum(count for _, count in tables) > n * n:
        raise _more_numbers(tables[0][0])
    for row in lines:
        text = row.bare()
        is_whole = True
        if sizes := _SIZES.match(text):
            is_whole = re.findall("[0-9]+", sizes[0]) == [str(n)] * 2
        elif columns := _COLUMNS.fullmatch(text):
            is_whole = columns.groups() == ("1", str(n))
        if not is_whole:
            raise ReadError(f"line {row.line}: the rows are of order {n}, against {quote(text)}")


def check_nothing_omitted(lines: list[Row]) -> None:
    for row in lines:
        if _OMITTED.search(text := row.bare()):
            raise ReadError(f"line {row.line}: {quote(text)} tells of entries that were left out")


def _count_if_row(text: str) -> int:
    """The numbers of a line that has mostly numbers, whichever separator parts them."""
    cells = re.split("[ ,;|]+", text)
    count = sum(map(is_number, cells))
    return count if count > 1 and 2 * count >= len(cells) else 0


def _check_numbers(rows: list[Row]) -> None:
    for row in rows:
        cells, text = list(filter(None, row.cells)), row.bare()
        if all(map(is_ellipsis, cells)):
            raise ReadError(f"line {row.line}: {quote(text)} stands for entries that were left out")
        if has_literal(text) or _ROW_PIECE.fullmatch(text):
            raise _more_numbers(row)
        if all(is_number(cell) or is_constant(cell) for cell in cells):
            raise _more_numbers(row)
    for upper, lower in itertools.pairwise(rows):
        is_even = len(upper.cells) == len(lower.cells) > 2
        if is_even and all(map(is_number, upper.cells[-2:] + lower.cells[-2:])):
            raise _more_numbers(upper)


def _more_numbers(row: Row) -> ReadError:
    return ReadError(
        f"line {row.line}: {quote(row.bare())} may belong to this matrix or to another. "
        "Give one matrix alone"
    )
