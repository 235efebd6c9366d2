"""From the spellings of numbers to their values, with an account of what was rounded."""

import re
from collections.abc import Callable
from decimal import Decimal, InvalidOperation

import numpy as np

from .._types import Array
from .content import Content, ReadError, quote

# From the index of a cell to its place in the file, such as "line 3".
Locate = Callable[[int], str]

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdDqQ][+-]?[0-9]+)?"
_REAL = re.compile(rf"[+-]?{UNSIGNED}")
_COMPLEX = re.compile(
    rf"(?:([+-]?{UNSIGNED}) *(?=[+-]))?(\+-|[+-]?) *({UNSIGNED}) ?\*?(?:im|[ijIJ])"
)
_BARE_EXPONENT = re.compile(r"([+-]?[0-9]?\.[0-9]+)([+-][0-9]{3})")  # Fortran's, for three digits
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)|na|#?n/a|#[a-z/0]+[!?]", re.IGNORECASE)
_INTEGER = re.compile(r"[+-]?[0-9]+(\.0*)?")
_EXPONENT_LETTERS = str.maketrans("dDqQ", "eeee")
_ALL_INTEGERS_FIT = 2.0**53


def split_number(cell: str) -> tuple[str, str] | None:
    """The real and the imaginary part, or None if the cell is not a number."""
    if _REAL.fullmatch(cell):
        return cell, "0"
    # Round a real number, parentheses may be an accountant's minus sign.
    inner = cell[1:-1].strip() if cell.startswith("(") and cell.endswith(")") else cell
    if match := _COMPLEX.fullmatch(inner):
        return match[1] or "0", match[2][-1:] + match[3]
    if match := _BARE_EXPONENT.fullmatch(cell):
        return f"{match[1]}e{match[2]}", "0"
    return None


def is_missing(cell: str) -> bool:
    """Whether the cell is what programs write for a number that is not finite or not known."""
    return _NOT_FINITE.fullmatch(cell) is not None


def complaint(cell: str) -> str:
    if not cell:
        return "the cell is empty; write 0 if that is meant"
    return f"{quote(cell)} is not a {'finite ' if is_missing(cell) else ''}number"


def is_plain(cells: list[str]) -> bool:
    """Whether only the characters of real numbers with decimal points occur."""
    text = "".join(cells)
    return text.isascii() and not text.encode().translate(None, b"0123456789+-.eE")


def parse_numbers(cells: list[str], locate: Locate) -> Content:
    """A vector of doubles, or of long doubles where these keep the file's integers."""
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
    parts = " ".join(parts).translate(_EXPONENT_LETTERS).split()
    content = _parse_reals(parts, lambda index: locate(index // 2))
    return content._replace(values=join_parts(content.values))


def join_parts(parts: Array) -> Array:
    """Numbers from their real and imaginary parts in turn."""
    if not parts[1::2].any():
        return parts[::2]
    return np.ascontiguousarray(parts).view(np.promote_types(parts.dtype, np.complex128))


def _parse_reals(cells: list[str], locate: Locate) -> Content:
    values = np.fromiter(map(float, cells), np.float64, len(cells))
    if not (finite := np.isfinite(values)).all():
        index = int(finite.argmin())
        raise ReadError(f"{locate(index)}: {quote(cells[index])} is beyond the range of doubles")
    integers = {
        index: int(Decimal(cells[index]))
        for index in np.flatnonzero(abs(values) >= _ALL_INTEGERS_FIT).tolist()
        if _INTEGER.fullmatch(cells[index]) and not _is_double(cells[index])
    }
    if not integers:
        return Content(values, _any_rounded(cells))
    longer = values.astype(np.longdouble)
    for index, integer in integers.items():
        longer[index] = np.longdouble(integer)
        if int(longer[index]) != integer:
            lost = f"{locate(index)}: the integer {quote(cells[index])} is too long to keep exactly"
            return Content(values, True, (f"{lost}, so all are rounded to the nearest doubles",))
    return Content(longer, _any_rounded([c for k, c in enumerate(cells) if k not in integers]))


def _any_rounded(cells: list[str]) -> bool:
    """Most files show it at once. The others repeat a few numbers many times."""
    return not (all(map(_is_double, cells[:100])) and all(map(_is_double, set(cells))))


def _is_double(cell: str) -> bool:
    try:
        return Decimal(cell) == Decimal(float(cell))
    except InvalidOperation:  # an exponent of twenty digits
        return False
