"""The cells of one sheet of a workbook, as rows of text."""

import datetime
import importlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from . import limits
from .characters import plain
from .content import ReadError, quote
from .decimal_marks import StoredNumber
from .free_text.cells import Row


class Sheet(NamedTuple):
    """Each of the two places is the first of its kind, like "B1"."""

    rows: list[Row]
    uncalculated: str | None = None  # a formula with no result
    stale: str | None = None  # one whose result the file asks to have calculated again


def read_sheet(results: Any, formulas: Any, is_stale: bool) -> Sheet:
    """From openpyxl's two views. Programs that cannot calculate store the result 0, or none."""
    rows, blank, gaps = [], set(), 0
    for number, stored in _stored_cells(results):
        values = {cell.column: text for cell in stored if (text := _spell(cell.value))}
        for cell in stored:
            # A formula may give empty text.
            if (cell.value is None and cell.data_type == "n") or (is_stale and not cell.value):
                blank.add((number, cell.column))
        if values:
            if (gaps := gaps + max(values) - len(values)) > limits.SHEET_GAPS:
                raise _too_large(results, number, f"{limits.SHEET_GAPS:,} empty cells among values")
            cells = [""] * max(values)
            for column, text in values.items():
                cells[column - 1] = text
            rows.append(Row(number, cells))
    stale = None
    for number, stored in _stored_cells(formulas) if blank or is_stale else ():
        for cell in stored:
            if cell.data_type == "f" and (number, cell.column) in blank:
                return Sheet(rows, cell.coordinate)
            if cell.data_type == "f" and is_stale:
                stale = stale or cell.coordinate
    return Sheet(rows, None, stale)


def _stored_cells(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    """openpyxl fills each row from column A to its last cell, and makes up the missing rows."""
    filler = importlib.import_module("openpyxl.cell.read_only").EMPTY_CELL
    sheet.reset_dimensions()  # some programs store a wrong size, which would cut the sheet
    extent = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > limits.SHEET_ROWS:
            raise _too_large(sheet, number, f"{limits.SHEET_ROWS:,} rows")
        if (extent := extent + len(row)) > limits.SHEET_CELLS:
            raise _too_large(sheet, number, f"{limits.SHEET_CELLS:,} cells")
        if row:
            yield number, [cell for cell in row if cell is not filler]


def _too_large(sheet: Any, row: int, limit: str) -> ReadError:
    return ReadError(
        f"sheet {quote(sheet.title)}: by row {row} it spans more than {limit}. "
        "Copy the matrix to a new workbook"
    )


def _spell(value: object) -> str:
    if isinstance(value, float):
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else plain(str(value)).strip()
