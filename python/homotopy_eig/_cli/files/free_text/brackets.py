"""Finds the brackets of a literal, and the text of each row within them.

    literal = "[" literal "]" | "[" lines "]" | "[" rows "]" | rows
    lines   = cells, parted by semicolons or line ends
    rows    = "[" cells "]", one after another

Braces serve as brackets do.
"""

import re
from collections.abc import Iterable, Iterator

from .. import limits
from ..content import ReadError, quote
from .cells import PAIR, Line

BRACKET = re.compile(r"[\[\]{}]")
_CLOSING = {"[": "]", "{": "}"}
_BETWEEN = re.compile(r"[\s,;]*")
_ROW = re.compile(r"[\[{]([^\[\]{}]*+)[\]}]")
_OPENING = re.compile(r"[\[{]\s*+(?=[\[{])")  # of a list of lists
_TOO_DEEP = re.compile(rf"[\[{{](?:\s*+[\[{{]){{{limits.NESTING}}}")
_CONTINUATION = re.compile(r"(?<=\S)[ \t]*+\.\.\.[ \t]*+\n")  # alone, it stands for rows


def _groups(text: str) -> Iterator[tuple[int, int]]:
    """The spans of the outermost pairs of brackets."""
    expected: list[str] = []
    start = 0
    for bracket in BRACKET.finditer(text):
        if bracket[0] in _CLOSING:
            start = start if expected else bracket.start()
            expected.append(_CLOSING[bracket[0]])
        elif expected and expected.pop() == bracket[0]:
            if not expected:
                yield start, bracket.end()
        else:
            expected.clear()


def find_runs(text: str) -> list[tuple[int, int]]:
    """As `_groups`, but rows that follow each other count as one. [V, D] = is no row."""
    if deep := _TOO_DEEP.search(text):
        line = 1 + text.count("\n", 0, deep.start())
        raise ReadError(f"line {line}: brackets may be nested {limits.NESTING} deep at most")
    runs: list[tuple[int, int]] = []
    was_row = False
    for start, end in _groups(text):
        is_row = bool(_ROW.fullmatch(text, start, end)) and not text.startswith((" =", "="), end)
        if is_row and was_row and _BETWEEN.fullmatch(text, runs[-1][1], start):
            start = runs.pop()[0]
        runs.append((start, end))
        was_row = is_row
    return runs


def is_series(body: str) -> bool:
    """Whether these are several groups, with no brackets round them all."""
    return next(_groups(body), (0, len(body)))[1] < len(body) and body[0] in _CLOSING


def row_texts(body: str, first: int, is_array: bool) -> Iterable[Line]:
    """`first` is the line on which `body` starts. In an array, line ends do not part rows."""
    is_enclosed = False
    while (inner := _OPENING.match(body)) and not is_series(body):
        first += inner[0].count("\n")
        body, is_enclosed = body[inner.end() : -1].rstrip(",; \t\n"), True
    if not (_ROW.fullmatch(body) or body[0] == "("):
        return _rows(body, first, is_enclosed)
    if is_enclosed or (is_array and ";" not in body):
        return [(first, body[1:-1].replace("\n", " "))]
    if ";;" in body.rstrip("]; "):
        raise ReadError(f"line {first}: ;; joins columns or matrices: write rows, parted by ;")
    return _lines(_CONTINUATION.sub("\r", body[1:-1]), first)


def _lines(body: str, line: int) -> Iterator[Line]:
    """A carriage return stands for a line end that was continued."""
    seen = 0
    for row in re.finditer(r"[^;\s][^;\n]*", body):
        line += sum(body.count(end, seen, row.start()) for end in "\r\n")
        seen = row.start()
        yield line, row[0].replace("\r", " ").strip(" \t,")


def _rows(body: str, line: int, is_enclosed: bool) -> Iterator[Line]:
    """From rows that each have their brackets."""
    seen = 0
    for row in _ROW.finditer(body):
        gap, cells = body[seen : row.start()], row[1]
        _check_gap(gap, line)
        line += gap.count("\n")
        if is_enclosed and (PAIR.search(cells) or "//" in cells):
            raise ReadError(f"line {line}: write complex numbers as 1+2j, and fractions as 1/2")
        # In Julia both [[1, 2] [3, 4]] and [[1; 2] [3; 4]] list columns.
        is_column = ";" in cells or ("," in cells and is_enclosed and not gap.strip(" "))
        if seen and is_column and ";" not in gap:
            raise ReadError(f"line {line}: {quote(row[0])} may be a column: write rows")
        if cells.strip():
            yield line, cells.replace("\n", " ").strip(" \t,;")
        elif is_enclosed:
            raise ReadError(f"line {line}: a row is empty")
        line, seen = line + cells.count("\n"), row.end()
    _check_gap(body[seen:], line)


def _check_gap(gap: str, line: int) -> None:
    if stray := re.search(r"[^\s,;].*", _CONTINUATION.sub("\n", gap) if ";" in gap else gap):
        above = gap.count("\n", 0, stray.start())
        place = f"line {line + above}"
        if stray[0].startswith("..."):
            raise ReadError(f"{place}: '...' stands for entries that were left out")
        if stray[0][0] in "[]{}" and not gap.strip("[]{},; \t\n"):
            raise ReadError(f"{place}: expected a matrix, but the literal has more dimensions")
        raise ReadError(f"{place}: expected a row in brackets, not {quote(stray[0])}")
