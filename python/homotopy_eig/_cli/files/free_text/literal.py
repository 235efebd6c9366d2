"""A matrix in brackets, in an environment of LaTeX, or in R's matrix(c(...)).

All its cells are entries. `statement.py` reads what stands round it.
"""

import re
from typing import NamedTuple

from ..content import ReadError, quote
from ..numbers import UNSIGNED
from . import latex
from .brackets import BRACKET, find_runs, row_texts
from .cells import Row, split_rows
from .layout import Layout, find_matrix, whole_matrix

_ROUND = re.compile(r"\([ \t]*+\n[^()]*+\)")  # parentheses on lines of their own
_R_VECTOR = re.compile(r"(?<=matrix\()\s*+(?:data *= *)?c\(([^()]*+)\)([^()]*+)(?=\))")
_R_OPTION = re.compile(r"(?:(nrow|ncol) ?= ?)?([0-9]{1,9})|byrow ?= ?(T|TRUE|F|FALSE)")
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
    spans = find_runs(text) if "[" in text or "{" in text else []
    if "(" in text:
        spans += [m.span() for m in _ROUND.finditer(text) if not BRACKET.search(m[0])]
    spans = [(start, end) for start, end in spans if re.search("[0-9]", text[start:end])]
    return Literal(*max(spans, key=lambda span: span[1] - span[0])) if spans else None


def literal_layout(text: str, literal: Literal, is_array: bool) -> tuple[Layout, bool]:
    """Also tells whether semicolons part the cells."""
    body, first = text[literal.start : literal.end], 1 + text.count("\n", 0, literal.start)
    if literal.kind == "latex":
        return _entries(latex.rows_of(body, first), "i"), False
    if literal.kind == "r":
        return _entries(_rows_of_r(text, literal, first)), False
    if "(" in body:
        body = _SCALAR.sub(r"\1", _RATIO.sub(r"\1/\2", body))
    rows, separator = split_rows(row_texts(body, first, is_array))
    if not rows:
        raise ReadError(f"line {first}: the brackets hold no row of numbers")
    if '"' in body and not re.search(r"[^-+\s\d.,eE\[\]]", re.sub(r'"[^"]*"', "", body)):
        return find_matrix(rows), False  # as JSON, which may have labels in quotes
    # Between lists I is the imaginary unit, and in Julia's [I 0; 0 I] the identity.
    units = ("i", "im", "I") if BRACKET.search(body, 1, len(body) - 1) else ("i", "im")
    rows = _with_parts_joined(rows) if separator == " " else rows
    return _entries(rows, *units), separator == ";"


def _with_parts_joined(rows: list[Row]) -> list[Row]:
    """NumPy pads a real part with spaces, so that n complex numbers look like 2n cells."""
    if not all(row.text.count("j") == len(rows) for row in rows):
        return rows
    return [row._replace(cells=_joined(row)) for row in rows]


def _joined(row: Row) -> list[str]:
    cells: list[str] = []
    for cell in row.cells:
        if cells and "j" not in cells[-1] and _IMAGINARY.fullmatch(cell):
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
