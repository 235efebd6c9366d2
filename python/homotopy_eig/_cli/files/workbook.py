"""Excel's .xlsx. Each sheet is a variable, and is read like a table of text."""

import re
import zipfile
from typing import IO

from .content import Content, ReadError, decoding, optional_library, quote
from .decimal_marks import is_number
from .free_text.read import read_rows
from .room import check_length, require_room
from .sheet import Sheet, read_sheet
from .variables import Wanted, list_briefly

_GROWTH = 5  # bytes of memory for each byte of a workbook's XML
_STRICT = b"purl.oclc.org/ooxml/spreadsheetml/main"
# openpyxl would give these attributes defaults of its own.
_STALE = re.compile(
    rb"""(?:fullCalcOnLoad=["'](?:1|true)|calc(?:OnSave|Completed)=["'](?:0|false))["']"""
)


def read_workbook(stream: IO[bytes], wanted: Wanted) -> Content:
    openpyxl = optional_library("openpyxl", "a workbook", "save the sheet as CSV")
    with decoding("workbook"):
        settings = _read_settings(stream)
        if _STRICT in settings:
            raise ReadError(
                "a Strict Open XML workbook is not read: save it as an Excel Workbook, or as CSV"
            )
        is_stale = _STALE.search(settings) is not None
        results, formulas = (
            openpyxl.load_workbook(stream, read_only=True, data_only=only, keep_links=False)
            for only in (True, False)
        )
        names = [sheet.title for sheet in results.worksheets]
        listing = list_briefly(map(quote, names))
        if wanted.name not in (None, *names):
            raise ReadError(f"there is no sheet {quote(wanted.name or '')}: the file has {listing}")
        sheets = {
            name: read_sheet(results[name], formulas[name], is_stale)
            for name in names
            if wanted.name == name or (wanted.name is None and wanted.taken != name)
        }
    # A sheet of remarks may hold a number, but hardly two rows of them.
    found = [name for name, sheet in sheets.items() if _has_table(sheet)]
    found = found or [name for name, sheet in sheets.items() if sheet.rows] or list(sheets)[:1]
    if len(found) != 1:
        raise ReadError(f"choose a sheet with {wanted.option} NAME: the file has {listing}")
    rows, uncalculated, stale = sheets[name := found[0]]
    try:
        if uncalculated:
            raise ReadError(
                f"the formula in {uncalculated} has no result that was calculated: "
                "open the file in Excel and save it"
            )
        content = read_rows(rows)
    except ReadError as error:
        raise ReadError(f"sheet {quote(name)}: {error}") from None
    chosen = (f"read the sheet {quote(name)}",) if len(names) > 1 and wanted.name is None else ()
    doubt = f"the stored results of formulas, as in {stale}, are marked as out of date"
    return content._replace(notes=chosen + (doubt,) * bool(stale) + content.notes)


def _read_settings(stream: IO[bytes]) -> bytes:
    """The XML of the workbook itself, if there is room for that of its sheets."""
    with zipfile.ZipFile(stream) as archive:
        parts = [part for part in archive.infolist() if part.filename.endswith(".xml")]
        check_length(size := sum(part.file_size for part in parts))
        require_room(_GROWTH * size)
        return b"".join(archive.read(p) for p in parts if p.filename.endswith("/workbook.xml"))


def _has_table(sheet: Sheet) -> bool:
    numeric = (row for row in sheet.rows if sum(map(is_number, row.cells[-3:])) > 1)
    return bool(sheet.uncalculated) or None not in (next(numeric, None), next(numeric, None))
