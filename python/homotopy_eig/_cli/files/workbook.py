"""Excel's .xlsx. Each sheet is a variable, and is read like a table of text."""

import datetime
import zipfile
from typing import IO, Any, NamedTuple

from .characters import plain
from .content import Content, ReadError, decoding, optional_library, quote
from .decimal_marks import StoredNumber, is_number
from .free_text.cells import Row
from .free_text.read import read_rows
from .room import require_room
from .variables import Wanted, list_briefly

_GROWTH = 5  # bytes of memory for each byte of a workbook's XML


class _Sheet(NamedTuple):
    rows: list[Row]
    unsaved: str | None  # the first cell whose formula has no stored result


def read_workbook(stream: IO[bytes], wanted: Wanted) -> Content:
    openpyxl = optional_library("openpyxl", "a workbook", "save the sheet as CSV")
    with decoding("workbook"):
        with zipfile.ZipFile(stream) as archive:
            parts = [part for part in archive.infolist() if part.filename.endswith(".xml")]
        require_room(_GROWTH * sum(part.file_size for part in parts))
        results, formulas = (
            openpyxl.load_workbook(stream, read_only=True, data_only=only, keep_links=False)
            for only in (True, False)
        )
        names = [sheet.title for sheet in results.worksheets]
        listing = list_briefly(map(quote, names))
        if wanted.name not in (None, *names):
            raise ReadError(f"there is no sheet {quote(wanted.name or '')}: the file has {listing}")
        sheets = {
            name: _read_sheet(results[name], formulas[name])
            for name in names
            if wanted.name == name or (wanted.name is None and wanted.taken != name)
        }
    # A sheet of remarks may hold a number, but hardly two rows of them.
    found = [name for name, sheet in sheets.items() if _has_table(sheet)]
    found = found or [name for name, sheet in sheets.items() if sheet.rows] or list(sheets)[:1]
    if len(found) != 1:
        raise ReadError(f"choose a sheet with {wanted.option} NAME: the file has {listing}")
    rows, unsaved = sheets[name := found[0]]
    try:
        if unsaved:
            raise ReadError(f"the formula in {unsaved} has no result: save the file from Excel")
        content = read_rows(rows)
    except ReadError as error:
        raise ReadError(f"sheet {quote(name)}: {error}") from None
    chosen = (f"read the sheet {quote(name)}",) if len(names) > 1 and wanted.name is None else ()
    return content._replace(notes=chosen + content.notes)


def _has_table(sheet: _Sheet) -> bool:
    numeric = (row for row in sheet.rows if sum(map(is_number, row.cells[-3:])) > 1)
    return sheet.unsaved is not None or None not in (next(numeric, None), next(numeric, None))


def _read_sheet(results: Any, formulas: Any) -> _Sheet:
    results.reset_dimensions()  # some programs store a wrong size, which would cut the sheet
    rows, blank = [], {}
    for number, row in enumerate(results.iter_rows(), 1):
        cells = [_spell(cell.value) for cell in row]
        for cell in row:
            # A cell that is stored without a value has a place. A formula may give empty text.
            if cell.value is None and hasattr(cell, "row") and cell.data_type == "n":
                blank[cell.row, cell.column] = cell.coordinate
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, cells))
    if blank:
        formulas.reset_dimensions()
        for row in formulas.iter_rows():
            for cell in row:
                if cell.data_type == "f" and (cell.row, cell.column) in blank:
                    return _Sheet(rows, blank[cell.row, cell.column])
    return _Sheet(rows, None)


def _spell(value: object) -> str:
    if isinstance(value, float):
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else plain(str(value)).strip()
