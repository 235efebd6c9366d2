"""From the spellings of numbers to their values, with an account of what was rounded."""

import re
from collections.abc import Callable

import numpy as np

from . import limits
from .content import Content, ReadError, quote
from .rounding import find_decimals, nearest_double

# From the index of a cell to its place in the file, such as "line 3".
Locate = Callable[[int], str]

UNSIGNED = r"(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)(?:[eEdDqQ][+-]?[0-9]++)?"
# A leading zero would make it a date, and three decimals might be thousands.
_WHOLE = r"[1-9][0-9]*+(?:\.0?)?"
_RATIO = rf"(?:0|{_WHOLE}) ?//? ?{_WHOLE}"
_REAL = re.compile(rf"[+-]?(?:{UNSIGNED}|{_RATIO})")
# Programs differ on whether 1/2i is i/2 or 1/(2i).
_COMPLEX = re.compile(
    rf"(?:(?P<real>{_REAL.pattern}) *+(?=[+-]))?(?P<sign>\+-|[+-]?) *+"
    rf"(?:(?:(?P<size>{UNSIGNED}|{_RATIO}(?=[ *])|\({_RATIO}\)) ?\*? ?)?(?:im|[ijIJ])"
    rf"|(?P<open>\()?(?:(?P<top>{_WHOLE})[ *]?)?[iI](?(open)\))/(?P<bottom>{_WHOLE}))"
)
# As in 1.5*10^-3, 1.5 x 10^{-3} and Mathematica's 1.5*^-3.
_POWER = re.compile(
    r"(?<=[0-9.]) ?(?:\*\^|[*x×·] ?10(?:\^|\*\*))([({])?([+-]?[0-9]++)(?(1)[)}])(?![\w.])"  # noqa: RUF001
)
_BARE_EXPONENT = re.compile(r"([+-]?[0-9]?\.[0-9]++)([+-][0-9]{3})")  # Fortran's, for three digits
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)|na|#?n/a|#[a-z/0]+[!?]", re.IGNORECASE)
_ELLIPSIS = re.compile(r"\.{2,4}|[…⋮⋯⋱⋰]|\\[cdlv]?dots")
_EXPONENT_LETTERS = str.maketrans("dDqQ", "eeee")


def split_number(cell: str) -> tuple[str, str] | None:
    """The real and the imaginary part, or None if the cell is not a number."""
    if "^" in cell or "**" in cell:
        cell = _POWER.sub(r"e\2", cell)
    if _REAL.fullmatch(cell):
        return _tight(cell), "0"
    # Round a real number, parentheses may be an accountant's minus sign.
    inner = cell[1:-1].strip() if cell.startswith("(") and cell.endswith(")") else cell
    if match := _COMPLEX.fullmatch(inner):
        size = (match["size"] or "").strip("()")
        if match["bottom"]:
            size = f"{match['top'] or 1}/{match['bottom']}"
        if size or match["sign"]:  # with neither, i may be a label
            return _tight(match["real"] or "0"), match["sign"][-1:] + _tight(size or "1")
    if match := _BARE_EXPONENT.fullmatch(cell):
        return f"{match[1]}e{match[2]}", "0"
    return ("0", "0") if cell == "\N{DOT OPERATOR}" else None  # Julia's structural zero


def _tight(real: str) -> str:
    return real.replace(" ", "").replace("//", "/") if "/" in real else real


def times_power_of_ten(cells: list[str], power: int, locate: Locate) -> list[str]:
    """The products, spelled exactly."""
    products = []
    for index, cell in enumerate(cells):
        if (parts := split_number(cell)) is None or re.search("[/eEdDqQ]", "".join(parts)):
            raise ReadError(f"{locate(index)}: expected a plain decimal under a common factor")
        products.append(f"{parts[0]}e{power}+{parts[1].lstrip('+')}e{power}j")
    return products


def is_ellipsis(cell: str) -> bool:
    return _ELLIPSIS.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether the cell is what programs write for a number that is not finite or not known."""
    return _NOT_FINITE.fullmatch(cell) is not None


def complaint(cell: str) -> str:
    if not cell:
        return "the cell is empty; write 0 if that is meant"
    if is_ellipsis(cell):
        return f"{quote(cell)} stands for entries that were left out: print the whole matrix"
    if _COMPLEX.fullmatch(cell):
        return f"{quote(cell)} may be a label; write 1{cell} for the imaginary unit"
    return f"{quote(cell)} is not a {'finite ' if is_missing(cell) else ''}number"


def is_plain(cells: list[str]) -> bool:
    """Whether only the characters of real numbers with decimal points occur."""
    text = "".join(cells)
    return text.isascii() and not text.encode().translate(None, b"0123456789+-.eE")


def parse_numbers(cells: list[str], locate: Locate) -> Content:
    """A vector of the nearest doubles, real if no number has an imaginary part."""
    if max(map(len, cells), default=0) > limits.NUMBER:
        index = next(k for k, cell in enumerate(cells) if len(cell) > limits.NUMBER)
        raise ReadError(f"{locate(index)}: a number may have {limits.NUMBER:,} characters at most")
    if is_plain(cells):
        try:
            return _parse_reals(cells, locate, float)
        except ValueError:
            pass  # the careful way names the cell
    parts: list[str] = []
    for index, cell in enumerate(cells):
        if (pair := split_number(cell)) is None:
            raise ReadError(f"{locate(index)}: {complaint(cell)}")
        parts += pair
    text = " ".join(parts).translate(_EXPONENT_LETTERS)
    del parts  # two lists of them would set the peak of memory
    parts, convert = text.split(), nearest_double if "/" in text else float
    return join_parts(_parse_reals(parts, lambda index: locate(index // 2), convert))


def join_parts(parts: Content) -> Content:
    """Numbers from their real and imaginary parts in turn."""
    joined = parts.arranged(lambda x: np.ascontiguousarray(x).view(np.complex128))
    return joined if joined.values.imag.any() else joined._replace(values=joined.values.real)


def _parse_reals(cells: list[str], locate: Locate, convert: Callable[[str], float]) -> Content:
    values = np.fromiter(map(convert, cells), np.float64, len(cells))
    if not (finite := np.isfinite(values)).all():
        index = int(finite.argmin())
        raise ReadError(f"{locate(index)}: {quote(cells[index])} is beyond the range of doubles")
    return Content(values, find_decimals(cells, values))
