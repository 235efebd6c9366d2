"""A matrix in brackets, or in the environment that LaTeX has for them.

literal = "[" literal "]" | "[" lines "]" | "[" rows "]" | rows
lines   = cells, parted by semicolons or line ends
rows    = "[" cells "]", one after another

Braces serve as brackets do. `statement.py` reads what stands round the literal.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .. import limits
from ..content import ReadError, quote
from ..numbers import UNSIGNED
from . import latex
from .cells import PAIR, Line, Row, split_rows
from .layout import Layout, find_matrix, whole_matrix

_BRACKET = re.compile(r"[\[\]{}]")
_CLOSING = {"[": "]", "{": "}"}
_BETWEEN = re.compile(r"[\s,;]*")
_ROW = re.compile(r"[\[{]([^\[\]{}]*+)[\]}]")
_OPENING = re.compile(r"[\[{]\s*+(?=[\[{])")  # of a list of lists
_ROUND = re.compile(r"\([ \t]*+\n[^()]*+\)")  # parentheses on lines of their own
_R_VECTOR = re.compile(r"(?<=matrix\()\s*+(?:data *= *)?c\(([^()]*+)\)([^()]*+)(?=\))")
_R_OPTION = re.compile(r"(?:(nrow|ncol) ?= ?)?([0-9]{1,9})|byrow ?= ?(T|TRUE|F|FALSE)")
_CONTINUATION = re.compile(r"\.\.\.[ \t]*+\n")
_RATIO = re.compile(r"(?<![\w.])(?:Fraction|Rational)\((-?[0-9]++), ?([0-9]++)\)")
_SCALAR = re.compile(r"(?<![\w.])np\.(?:float|int|complex)[0-9]++\(([^()]*+)\)(?![\w.])")
# A table may have 1 000 for a thousand, and Fortran's 0.5-100. Code would multiply and subtract.
_SUM_OR_PRODUCT = re.compile(r"(?<=[0-9]) [0-9]|\.[0-9]++[+-][0-9]{3}(?![^&])")
_IMAGINARY = re.compile(rf"[+-]{UNSIGNED}j")


class Literal(NamedTuple):
    """Its span in the text. `kind` is "brackets", "latex" or "r"."""

    start: int
    end: int
    kind: str = "brackets"


def find_literal(text: str) -> Literal | None:
    """The longest, if several have digits."""
    if "\\begin" in text and (match := latex.find_environment(text)):
        return Literal(*match.span(), "latex")
    if "matrix(" in text and (match := _R_VECTOR.search(text)):
        return Literal(*match.span(), "r")
    spans = _runs(text) if "[" in text or "{" in text else []
    if "(" in text:
        spans += [m.span() for m in _ROUND.finditer(text) if not _BRACKET.search(m[0])]
    spans = [(start, end) for start, end in spans if re.search("[0-9]", text[start:end])]
    return Literal(*max(spans, key=lambda span: span[1] - span[0])) if spans else None


def _groups(text: str) -> Iterator[tuple[int, int]]:
    """The spans of the outermost pairs of brackets."""
    expected: list[str] = []
    start = 0
    for bracket in _BRACKET.finditer(text):
        if bracket[0] in _CLOSING:
            start = start if expected else bracket.start()
            expected.append(_CLOSING[bracket[0]])
        elif expected and expected.pop() == bracket[0]:
            if not expected:
                yield start, bracket.end()
        else:
            expected.clear()


def _runs(text: str) -> list[tuple[int, int]]:
    """As `_groups`, but rows that follow each other count as one. [V, D] = is no row."""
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


def literal_layout(text: str, literal: Literal, is_array: bool) -> tuple[Layout, bool]:
    """Also tells whether semicolons part the cells. In an array, line ends do not part rows."""
    body, first = text[literal.start : literal.end], 1 + text.count("\n", 0, literal.start)
    if literal.kind == "latex":
        return _entries(latex.rows_of(body, first), "i"), False
    if literal.kind == "r":
        return _entries(_rows_of_r(text, literal, first)), False
    if "(" in body:
        body = _SCALAR.sub(r"\1", _RATIO.sub(r"\1/\2", body))
    rows, separator = split_rows(_lines(body, first, is_array))
    if not rows:
        raise ReadError(f"line {first}: there is no row of numbers")
    if '"' in body and not re.search(r"[^-+\s\d.,eE\[\]]", re.sub(r'"[^"]*"', "", body)):
        return find_matrix(rows), False  # as JSON, which may have labels in quotes
    # Between lists I is the imaginary unit, and in Julia's [I 0; 0 I] the identity.
    units = ("i", "im", "I") if _BRACKET.search(body, 1, len(body) - 1) else ("i", "im")
    return _entries(_with_parts_joined(rows), *units), separator == ";"


def _lines(body: str, first: int, is_array: bool) -> list[Line]:
    """The text of each row."""
    depth = 0
    while (inner := _OPENING.match(body)) and not is_series(body):
        if (depth := depth + 1) >= limits.NESTING:
            raise ReadError(f"line {first}: brackets may be nested {limits.NESTING} deep at most")
        first += inner[0].count("\n")
        body = body[inner.end() : -1].rstrip(",; \t\n")
    is_enclosed = depth > 0
    if not (_ROW.fullmatch(body) or body[0] == "("):
        return _rows(body, first, is_enclosed)
    if is_enclosed or (is_array and ";" not in body):
        return [(first, body[1:-1].replace("\n", " "))]
    if ";;" in body.rstrip("]; "):
        raise ReadError(f"line {first}: ;; joins columns or matrices: write rows, parted by ;")
    body = _CONTINUATION.sub("\r", body[1:-1])
    lines, seen = [], 0
    for row in re.finditer(r"[^;\s][^;\n]*", body):
        first += sum(body.count(end, seen, row.start()) for end in "\r\n")
        seen = row.start()
        lines.append((first, row[0].replace("\r", " ").strip(" \t,")))
    return lines


def _rows(body: str, line: int, is_enclosed: bool) -> list[Line]:
    """From rows that each have their brackets."""
    rows: list[Line] = []
    seen = 0
    for row in _ROW.finditer(body):
        gap, cells = body[seen : row.start()], row[1]
        _check_gap(gap, line)
        line += gap.count("\n")
        if is_enclosed and (PAIR.search(cells) or "//" in cells):
            raise ReadError(f"line {line}: write complex numbers as 1+2j, and fractions as 1/2")
        # In Julia both [[1, 2] [3, 4]] and [[1; 2] [3; 4]] list columns.
        is_column = ";" in cells or ("," in cells and is_enclosed and not gap.strip(" "))
        if rows and is_column and ";" not in gap:
            raise ReadError(f"line {line}: {quote(row[0])} may be a column: write rows")
        if cells.strip():
            rows.append((line, cells.replace("\n", " ").strip(" \t,;")))
        elif is_enclosed:
            raise ReadError(f"line {line}: a row is empty")
        line, seen = line + cells.count("\n"), row.end()
    _check_gap(body[seen:], line)
    return rows


def _check_gap(gap: str, line: int) -> None:
    if stray := re.search(r"[^\s,;].*", _CONTINUATION.sub("\n", gap) if ";" in gap else gap):
        place = f"line {line + gap.count(chr(10), 0, stray.start())}"
        if stray[0].startswith("..."):
            raise ReadError(f"{place}: '...' stands for entries that were left out")
        if stray[0][0] in "[]{}" and not gap.strip("[]{},; \t\n"):
            raise ReadError(f"{place}: expected a matrix, but the literal has more dimensions")
        raise ReadError(f"{place}: expected a row in brackets, not {quote(stray[0])}")


def _with_parts_joined(rows: list[Row]) -> list[Row]:
    """NumPy pads a real part with spaces, so that n complex numbers look like 2n cells."""
    if not all(row.text.count("j") == len(rows) for row in rows):
        return rows
    return [row._replace(cells=_joined(row)) for row in rows]


def _joined(row: Row) -> list[str]:
    cells: list[str] = []
    for cell in row.cells:
        if cells and not cells[-1].endswith("j") and _IMAGINARY.fullmatch(cell):
            cell = cells.pop() + cell
        cells.append(cell)
    return cells


def _entries(rows: list[Row], *units: str) -> Layout:
    """A literal has no labels, so that each of `units` can only be the imaginary unit."""
    for row in rows:
        if _SUM_OR_PRODUCT.search("&".join(row.cells)):
            column, cell = next(x for x in enumerate(row.cells, 1) if _SUM_OR_PRODUCT.search(x[1]))
            raise ReadError(f"line {row.line}, cell {column}: {quote(cell)} is not one number")
        if any(unit in row.cells for unit in units):
            row.cells[:] = ["1i" if cell in units else cell for cell in row.cells]
    return whole_matrix([Row(row.line, row.cells) for row in rows])


def _rows_of_r(text: str, literal: Literal, line: int) -> list[Row]:
    """R's matrix(c(...), nrow, ncol, byrow) fills columns, unless it is told otherwise."""
    match = _R_VECTOR.match(text, literal.start)
    assert match is not None
    cells = [cell.strip() for cell in match[1].split(",")]
    options = [_R_OPTION.fullmatch(option.strip()) for option in match[2].split(",")[1:]]
    sizes = {int(option[2]) for option in options if option and option[2]}
    if None in options or len(sizes) != 1 or (n := sizes.pop()) ** 2 != len(cells):
        raise ReadError(f"line {line}: expected n * n numbers, nrow = n, and perhaps byrow = TRUE")
    by_rows = any(option and (option[3] or "F")[0] == "T" for option in options)
    return [Row(line, cells[k * n : (k + 1) * n] if by_rows else cells[k::n]) for k in range(n)]
