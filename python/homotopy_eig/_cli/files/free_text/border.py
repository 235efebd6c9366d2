"""Checks that a column which is left out holds labels, and no entries.

With the line above or below, such a column makes a larger square. That may be the matrix, with
formulas or symbols in its border, unless words or an empty corner show that it is a table.
"""

import itertools
import re

from ...._types import Array
from ..content import ReadError, quote
from ..decimal_marks import is_number
from ..numbers import complaint, split_number
from ..rounding import nearest_double
from .cells import Row
from .labels import INDEX_NAME
from .words import is_entry, is_formula, is_name, is_wording, words

_PLACE = re.compile(r"\s*+\( *+[0-9]++ *+, *+[0-9]++ *+\)[^()]*+")
_SUFFIX = re.compile(r"[ijIk]|im|[xeE][-+]?[0-9].*")  # of a number, or a factor
_TRIPLETS = re.compile(
    r"(rows?|i|from|source) (col\w*|j|to|target) (x|v|val\w*|weight|data|entry)", re.IGNORECASE
)
_PLACES_FIRST = re.compile(r"(?:rows? col\w*+|i j(?! k\b)|from to|source target) ", re.IGNORECASE)
_BANNER = re.compile(r"matrix ?market\W++matrix\W++(?:coordinate|array)", re.IGNORECASE)


def refuse_listing(body: list[Row], header: list[str]) -> None:
    """A list of entries with their places may happen to be square."""
    is_listing = all(len(row.cells) > 1 and _PLACE.fullmatch(row.text) for row in body)
    if is_listing or (len(header) == 3 and _TRIPLETS.fullmatch(" ".join(header))):
        raise _listing(body[0].line)


def refuse_listing_by_caption(lines: list[Row], values: Array) -> None:
    """`lines` were passed over. A list has two indices, and a value in one or two cells."""
    places = values[:, :2]
    may_be_listing = len(values) in (3, 4) and (places == abs(places).round()).all()
    for row in lines:
        if _BANNER.search(text := row.bare()):
            raise ReadError(
                f"line {row.line}: a Matrix Market file must start with %%MatrixMarket, "
                "and have only spaces between its words and numbers"
            )
        names = re.findall(r'(?:[^ ,;|"#%!(]|\([^()]*+\))++', text) if may_be_listing else []
        if len(names) == len(values) and _PLACES_FIRST.match(" ".join(names)):
            raise _listing(row.line)


def _listing(line: int) -> ReadError:
    return ReadError(
        f"line {line}: this lists entries with their places, and not the order. "
        "Give the full matrix, or a Matrix Market file"
    )


def check_border(
    labels: list[str], side: int, body: list[Row], edges: list[Row], width: int
) -> None:
    """`side` is 0 for the first column, and -1 for the last. `edges` are the lines above and below
    the body, and `width` counts the cells of a whole line."""
    n = len(labels)
    top = edges[0] if edges and edges[0].line < body[0].line else None
    header = top.cells if top else []
    names, corner = (header[-n:], header[:-n]) if side == 0 else (header[:n], header[n:])
    if names == labels and all(map(is_number, labels)):
        _check_numbers(labels, " ".join(corner), body[0].line)
        return
    is_headed = all(not cell or _is_heading(cell) for cell in corner)
    is_label = is_name(labels[0]) or labels[0].isdecimal()
    # Any word before a number would pass for a label.
    if n == 1 and edges and not (top and len(header) <= 2 and is_headed and is_label):
        raise _doubt(body[0].line, labels[0])
    has_names = len(corner) == 1 and all(map(is_name, names)) and re.search(r"\w", "".join(labels))
    if corner == [""] or (is_headed and (names == labels or has_names)):
        return
    # One pi among names is the rate of inflation.
    are_values = all(is_entry(label) or not label for label in labels)
    if len(set(labels)) == 1 and _SUFFIX.fullmatch(labels[0]):
        raise _doubt(body[0].line, labels[0])
    for row, label in zip(body, labels, strict=True):
        if is_entry(label) and (are_values or not label.isalpha()):
            raise _doubt(row.line, label)
    for edge in edges:
        is_title = any("=" in cell for cell in edge.cells) or "".join(edge.cells).endswith(":")
        if len(edge.cells) == width and not is_title:
            _check_edge(edge, labels, side, edge is top)
        elif not (is_title or words(edge.bare())) and any(map(is_entry, edge.cells)):
            raise _doubt(edge.line, edge.bare())  # spaces have parted its formulas


def _is_heading(cell: str) -> bool:
    return bool(is_wording(cell) or INDEX_NAME.fullmatch(cell))


def _check_edge(edge: Row, labels: list[str], side: int, is_top: bool) -> None:
    corner, names = edge.cells[side], edge.cells[1:] if side == 0 else edge.cells[:-1]
    if _is_heading(corner) or (is_name(corner) and any(map(is_wording, names + labels))):
        return
    if not (is_name(corner) and corner[0].isalpha()):
        raise _doubt(edge.line, corner)
    symbols = {corner, *names, *labels}
    for cell in names + labels:
        is_multiple = cell[:1].isdigit() and cell.lstrip("0123456789.") in symbols  # 2k, but not 2s
        if is_multiple or is_formula(cell) or (is_entry(cell) and not cell.isalpha()):
            raise _doubt(edge.line, cell)
    if any(map(is_number, names)) and not all(map(str.isdecimal, names)):
        raise _doubt(edge.line, corner)
    filled = list(filter(None, names))
    if not is_top or len(set(filled)) < len(filled):
        raise _doubt(edge.line, corner)


def _check_numbers(labels: list[str], corner: str, line: int) -> None:
    """A symmetric matrix with a mistyped corner also has the same first row and column."""
    parts = [split_number(label.replace(",", ".")) for label in labels]
    x = [nearest_double(part[0]) for part in parts if part]
    rising = all(p < q for p, q in itertools.pairwise(x))
    falling = all(p > q for p, q in itertools.pairwise(x))
    whole = all(map(str.isdecimal, labels))
    if len(x) < len(labels) or len(set(x)) < len(x):
        plausible = False
    elif len(x) == 1:
        plausible = not corner and x == [0]
    elif not corner or INDEX_NAME.fullmatch(corner):
        plausible = whole or ((rising or falling) and (len(x) > 2 or x[0] * x[1] > 0 or not sum(x)))
        plausible = plausible or (rising and x[0] == 0)
    else:
        plausible = (rising and x[0] >= 0) or (whole and min(x) >= 10)
        if is_wording(corner):
            plausible = plausible or (len(x) > 2 and (rising or whole))
        else:
            plausible = plausible and is_name(corner) and corner[0].isalpha()
    if not plausible:
        raise ReadError(
            f"above line {line}, cell 1: {complaint(corner)}. "
            "If the first row and column hold labels, remove them"
        )


def _doubt(line: int, cell: str) -> ReadError:
    return ReadError(
        f"line {line}: {quote(cell)} may be an entry of the matrix, and is not a number. "
        "Write its value, or remove it if it is a label"
    )
