"""Numbers that were written with a Fortran format."""

import bisect
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from .content import ReadError, quote
from .fortran_formats import Field, Format, parse_format

# The lines that are not blank, with their numbers and their ends.
Lines = Iterator[tuple[int, str]]

_BLANK_SIGN = re.compile(r"(?<=[0-9.][DEde]) (?=[0-9])")  # old compilers wrote 1.0E 03
_EXPONENT_LETTERS = str.maketrans("dD", "ee")


class Section(NamedTuple):
    """For each line its number, and how many cells there are up to its end."""

    cells: list[str]
    lines: list[int]
    ends: list[int]

    def locate(self, index: int) -> str:
        return f"line {self.lines[bisect.bisect(self.ends, index)]}"


def read_section(lines: Lines, spelling: str, count: int, what: str) -> Section:
    """The next `count` numbers, which start on a line of their own."""
    form = parse_format(spelling)
    section = Section([], [], [])
    line = ""
    while missing := count - len(section.cells):
        before, (number, line) = line, next(lines, (0, ""))
        fields = (form.later if before else form.first)[:missing]
        if not (line.endswith("\n") or _is_whole(line, before, fields)):
            raise ReadError(f"the file is cut short: it ends within the {count} {what}")
        if not (cells := _split(line, fields)):
            raise ReadError(f"line {number}: expected {len(fields)} {what} as {quote(spelling)}")
        section.cells.extend(cells)
        section.lines.append(number)
        section.ends.append(len(section.cells))
    if any(field.decimals or field.scaled for field in form.first):
        _refuse_shifts(section, form, spelling)
    return section


def _is_whole(line: str, before: str, fields: list[Field]) -> bool:
    """Whether a line with no end has all of its last number. SciPy's fields are one character
    narrower than it declares."""
    ends, above = ([word.end() for word in re.finditer(r"\S+", x)] for x in (line, before))
    step = (above or ends[:-1] or [fields[0].end])[0]
    is_even = step == fields[0].end - 1 and ends == [step * (k + 1) for k in range(len(fields))]
    return is_even or len(line) >= fields[-1].end


def _split(line: str, fields: list[Field]) -> list[str] | None:
    """By blanks if they part all fields, since some programs miss the width that they declare."""
    line = line.rstrip().translate(_EXPONENT_LETTERS)
    if "e " in line or "E " in line:
        line = _BLANK_SIGN.sub("+", line)
    if len(cells := line.split()) == len(fields):
        return cells
    ends = [0, *(field.end for field in fields[:-1])]
    skipped = (line[end : field.start] for end, field in zip(ends, fields, strict=True))
    if not fields[-1].start < len(line) <= fields[-1].end or "".join(skipped).strip():
        return None
    return [line[field.start : field.end].strip() for field in fields]


def _refuse_shifts(section: Section, form: Format, spelling: str) -> None:
    """Fortran reads 25 under F8.1 as 2.5, and so it does 25.0 under 1P. Other languages do not."""
    fields = itertools.chain(form.first, itertools.cycle(form.later))
    for index, (cell, field) in enumerate(zip(section.cells, fields, strict=False)):
        if field.decimals and "." not in cell:
            lacks = "a decimal point"
        elif field.scaled and not ("e" in cell or "E" in cell or re.search(".[+-]", cell)):
            lacks = "an exponent"
        else:
            continue
        if re.match(r"[+-]?[0.]*[1-9]", cell):
            raise ReadError(
                f"{section.locate(index)}: under {quote(spelling)}, Fortran would move the point "
                f"of {quote(cell)} and other programs would not. Write it with {lacks}"
            )
