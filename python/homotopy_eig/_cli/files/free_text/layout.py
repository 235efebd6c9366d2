"""Finds the square of numbers among titles, headers, labels and footers.

What it leaves out must pass the checks of `prose.py` and `border.py`. Numbers are left out only
where they are plainly labels or sizes.
"""

from typing import NamedTuple

from ..content import ReadError, quote
from ..decimal_marks import is_number
from ..numbers import complaint
from .border import check_border, refuse_listing
from .cells import Row, is_data, usual_width
from .labels import are_labels, check_labels, first_line_role
from .prose import check_prose
from .words import is_constant


class Layout(NamedTuple):
    """The rows of the matrix, how many cells stood to the left of them, and the other lines."""

    rows: list[Row]
    offset: int
    notes: tuple[str, ...]
    passed: list[Row]


def whole_matrix(rows: list[Row]) -> Layout:
    """Where every cell is an entry."""
    if not rows:
        raise ReadError("there is no row of numbers")
    if any(len(row.cells) != len(rows) for row in rows):
        raise _misfit(rows, 0, usual_width(rows), [])
    return Layout(rows, 0, (), [])


def find_matrix(lines: list[Row]) -> Layout:
    rows, remarks = _without_remarks(lines)
    start, stop = _extent(rows)
    margin = min(_indent(row.cells) for row in rows[start:stop])
    rows = [row._replace(cells=row.cells[margin:]) for row in rows] if margin else rows
    notes = ["the last column holds words, and is left out"] if remarks else []
    if role := first_line_role(rows[start:stop], rows[start - 1].cells if start else []):
        notes.append(f"line {rows[start].line} is taken as {role}")
        start += 1
    body, header = rows[start:stop], rows[start - 1].cells if start else []
    refuse_listing(body, header)
    width = usual_width(body)
    first = int(width > 1 and are_labels(body, header, width))
    if any(len(row.cells) != width for row in body) or len(body) != width - first:
        raise _misfit(body, first, width, rows[:start][-1:] + rows[stop:][:1])
    above = [row for row in lines if row.line < body[0].line]
    below = [row for row in lines if row.line > body[-1].line]
    # Each column that is left out, with its place in a line.
    columns = {0: [row.cells[0] for row in body]} if first else {}
    if remarks:
        columns[-1] = [remarks.get(row.line, "") for row in body]
    edges = [Row(row.line, row.cells[margin:]) for row in above[-1:] + below[:1]]
    for side, labels in columns.items():
        check_labels(labels, header[-len(body) :], body[-1].line)
        check_border(labels, side, body, edges, width + bool(remarks))
    is_header = bool(role) or _is_header(header, len(body), columns.get(0))
    check_prose(above, below, above[-1] if above and is_header else None)
    if first:
        notes.append(f"the first column is taken as row labels, such as {quote(columns[0][0])}")
    body = [Row(row.line, row.cells[first:]) for row in body]
    return Layout(body, margin + first, tuple(notes), above[: len(above) - bool(role)] + below)


def _is_header(cells: list[str], n: int, labels: list[str] | None) -> bool:
    """Whether the line above the matrix has a name for each column."""
    names = cells[-n:]
    if len(cells) not in (n, n + (labels is not None)):
        return False
    if names == labels or (len(cells) > n and not cells[0]):
        return True
    are_names = n > 1 and all(any(map(str.isalnum, name)) for name in names)
    return are_names and not any(is_number(c) or is_constant(c) or "=" in c for c in names)


def _without_remarks(rows: list[Row]) -> tuple[list[Row], dict[int, str]]:
    """Takes off a last column that has a word in each of its rows, and gives these by line."""
    width = usual_width(rows[len(rows) // 2 :]) if rows else 0
    full = [row for row in rows if len(row.cells) == width]
    words = {row.line: row.cells[-1] for row in full}
    if (
        width < 3
        or not all(word[0].isalpha() and not is_number(word) for word in words.values())
        or sum(is_data(row.cells[:-1]) for row in full) < 2
    ):
        return rows, {}
    rows = [row._replace(cells=row.cells[:-1]) if row.line in words else row for row in rows]
    return [row for row in rows if any(row.cells)], words


def _indent(cells: list[str]) -> int:
    return next(k for k, cell in enumerate(cells) if cell)


def _extent(rows: list[Row]) -> tuple[int, int]:
    """The rows from the first to the last that starts with a number, or is a label and numbers."""
    width = usual_width(rows[len(rows) // 2 :]) if rows else 0

    def belongs(index: int, widths: range) -> bool:
        cells = rows[index].cells
        filled = cells[_indent(cells) :]
        if not is_number(filled[0]):
            return len(cells) in widths and is_data(filled)
        # "3 x 3 stiffness matrix" is a title, but one word in a whole row is a mistyped cell.
        words = sum(cell.isalpha() and not is_number(cell) for cell in filled)
        return words <= (len(cells) in widths)

    # "Table 1" is a title above wider rows. Only a file with nothing else has rows of any width.
    for widths in (range(width, width + 2), range(2**31)):
        order = range(len(rows))
        if (start := next((k for k in order if belongs(k, widths)), None)) is not None:
            return start, 1 + next(k for k in reversed(order) if belongs(k, widths))
    for row in rows[-1:]:
        cell = next((cell for cell in row.cells[1:] if not is_number(cell)), row.cells[0])
        raise ReadError(f"there is no row of numbers; line {row.line}: {complaint(cell)}")
    raise ReadError("there is no row of numbers")


def _misfit(body: list[Row], first: int, width: int, neighbours: list[Row]) -> ReadError:
    """A mistyped cell explains more than the shape does, so it is looked for first."""
    odd = [row for row in body if len(row.cells) != width]
    near = [r for r in neighbours if len(r.cells) == width and any(map(is_number, r.cells))]
    for row in odd[:1] or [body[0], *(near if len(body) < width - first else [])]:
        for column, cell in enumerate(row.cells[first:], first + 1):
            if not is_number(cell):
                return ReadError(f"line {row.line}, cell {column}: {complaint(cell)}")
    if odd:
        usual = next(row for row in body if len(row.cells) == width)
        cells = f"{len(odd[0].cells)} cell{'s' * (len(odd[0].cells) != 1)}"
        return ReadError(f"line {odd[0].line} has {cells}, but line {usual.line} has {width}")
    labels = f", after labels such as {quote(body[0].cells[0])}" if first else ""
    top, bottom = body[0].line, body[-1].line
    lines = f"line {top} holds" if top == bottom else f"lines {top} to {bottom} hold"
    return ReadError(
        f"expected a square matrix, but {lines} {len(body)} x {width - first} numbers{labels}"
    )
