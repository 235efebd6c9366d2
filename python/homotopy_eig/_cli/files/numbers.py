"""From the spellings of numbers to their values, with an account of what was rounded."""

import re
from collections.abc import Callable

import numpy as np

from .content import Content, ReadError, quote
from .rounding import find_decimals

# From the index of a cell to its place in the file, such as "line 3".
Locate = Callable[[int], str]

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdDqQ][+-]?[0-9]+)?"
_REAL = re.compile(rf"[+-]?{UNSIGNED}")
_COMPLEX = re.compile(
    rf"(?:([+-]?{UNSIGNED}) *(?=[+-]))?(\+-|[+-]?) *(?:({UNSIGNED}) ?\*?)?(?:im|[ijIJ])"
)
_BARE_EXPONENT = re.compile(r"([+-]?[0-9]?\.[0-9]+)([+-][0-9]{3})")  # Fortran's, for three digits
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)|na|#?n/a|#[a-z/0]+[!?]", re.IGNORECASE)
_EXPONENT_LETTERS = str.maketrans("dDqQ", "eeee")


def split_number(cell: str) -> tuple[str, str] | None:
    """The real and the imaginary part, or None if the cell is not a number."""
    if _REAL.fullmatch(cell):
        return cell, "0"
    # Round a real number, parentheses may be an accountant's minus sign.
    inner = cell[1:-1].strip() if cell.startswith("(") and cell.endswith(")") else cell
    # With neither sign nor digits, i may be a label.
    if (match := _COMPLEX.fullmatch(inner)) and (match[2] or match[3]):
        return match[1] or "0", match[2][-1:] + (match[3] or "1")
    if match := _BARE_EXPONENT.fullmatch(cell):
        return f"{match[1]}e{match[2]}", "0"
    return None


def is_missing(cell: str) -> bool:
    """Whether the cell is what programs write for a number that is not finite or not known."""
    return _NOT_FINITE.fullmatch(cell) is not None


def complaint(cell: str) -> str:
    if not cell:
        return "the cell is empty; write 0 if that is meant"
    if _COMPLEX.fullmatch(cell):
        return f"{quote(cell)} may be a label; write 1{cell} for the imaginary unit"
    return f"{quote(cell)} is not a {'finite ' if is_missing(cell) else ''}number"


def is_plain(cells: list[str]) -> bool:
    """Whether only the characters of real numbers with decimal points occur."""
    text = "".join(cells)
    return text.isascii() and not text.encode().translate(None, b"0123456789+-.eE")


def parse_numbers(cells: list[str], locate: Locate) -> Content:
    """A vector of the nearest doubles, real if no number has an imaginary part."""
    if is_plain(cells):
        try:
            return _parse_reals(cells, locate)
        except ValueError:
            pass  # the careful way names the cell
    parts: list[str] = []
    for index, cell in enumerate(cells):
        if (pair := split_number(cell)) is None:
            raise ReadError(f"{locate(index)}: {complaint(cell)}")
        parts += pair
    text = " ".join(parts).translate(_EXPONENT_LETTERS)
    del parts  # two lists of them would set the peak of memory
    parts = text.split()
    return join_parts(_parse_reals(parts, lambda index: locate(index // 2)))


def join_parts(parts: Content) -> Content:
    """Numbers from their real and imaginary parts in turn."""
    joined = parts.arranged(lambda x: np.ascontiguousarray(x).view(np.complex128))
    return joined if joined.values.imag.any() else joined._replace(values=joined.values.real)


def _parse_reals(cells: list[str], locate: Locate) -> Content:
    values = np.fromiter(map(float, cells), np.float64, len(cells))
    if not (finite := np.isfinite(values)).all():
        index = int(finite.argmin())
        raise ReadError(f"{locate(index)}: {quote(cells[index])} is beyond the range of doubles")
    return Content(values, find_decimals(cells, values))
