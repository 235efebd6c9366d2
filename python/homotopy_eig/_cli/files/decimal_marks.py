"""Decides between decimal points and decimal commas, and removes the marks of thousands."""

import re

from .content import ReadError, quote
from .numbers import Locate, is_missing, is_plain, split_number

_NAMES = {".": "point", ",": "comma"}
# For each decimal mark, a real number whose digits are grouped in threes by another sign.
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9][0-9]{{0,2}}([{other} '])[0-9]{{3}}(?:\1[0-9]{{3}})*(?:[{mark}][0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
_YEARS = re.compile(r"(?:19|20)([0-9]{2})/(?:19|20)?([0-9]{2})")
_MARKED = re.compile(r"[,']|[0-9] [0-9]")


class StoredNumber(str):
    """A workbook's number. Its mark is a point, and shows nothing about the marks in text cells."""


def is_number(cell: str) -> bool:
    """Whether the cell stands for a number, finite or not, with one decimal mark or the other."""
    if (years := _YEARS.fullmatch(cell)) and int(years[2]) == int(years[1]) + 1:
        return False  # a season such as 2023/24, though among entries it is read as a fraction
    return any(_reading(cell, mark) is not None for mark in _NAMES) or is_missing(cell)


def with_decimal_points(cells: list[str], locate: Locate, semicolons: bool = False) -> list[str]:
    """A cell like 1,234 or 1.234 follows the cells that can be read in one way only."""
    if not semicolons and (is_plain(cells) or not _MARKED.search("\n".join(cells))):
        return cells
    witness: dict[str, int] = {}
    doubtful: dict[str, int] = {}
    readings: dict[str, dict[str, str | None]] = {mark: {} for mark in _NAMES}
    for index, cell in enumerate(cells):
        if cell in readings["."] or isinstance(cell, StoredNumber):
            continue
        point, comma = _reading(cell, "."), _reading(cell, ",")
        readings["."][cell], readings[","][cell] = point, comma
        if (point is None) != (comma is None):
            witness.setdefault("," if point is None else ".", index)
        elif point != comma:
            doubtful.setdefault("." if "." in cell else ",", index)
    if len(witness) == 2:
        raise ReadError(
            ", but ".join(
                f"{locate(index)} has a decimal {_NAMES[mark]} in {quote(cells[index])}"
                for mark, index in witness.items()
            )
        )
    if semicolons:  # they part the cells in the countries of the decimal comma
        doubtful.pop(",", None)
    if doubtful and not witness:
        cell = cells[index := min(doubtful.values())]
        raise ReadError(
            f"{locate(index)}: {quote(cell)} may have decimals or thousands. Write {cell}0 for "
            "decimals, or save the file without marks of thousands"
        )
    mark = next(iter(witness), ",")
    return [c if isinstance(c, StoredNumber) else readings[mark][c] or c for c in cells]


def _reading(cell: str, mark: str) -> str | None:
    """The cell with a decimal point, if it is a number under this decimal mark."""
    if match := _GROUPED[mark].fullmatch(cell):
        return cell.replace(match[1], "").replace(mark, ".")
    if mark == "," and ("." in cell or cell.endswith(",")):
        return None
    cell = cell.replace(mark, ".")
    return cell if split_number(cell) else None
