"""Numbers that were written with a Fortran format such as (16I5) or (1P3D24.15)."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .content import ReadError, quote

# The lines that are not blank, with their numbers and their ends.
Lines = Iterator[tuple[int, str]]

FORMAT = re.compile(r"\((?:[^()]|\([^()]*\))*\)")
_SCALE = re.compile(r"([+-]?[0-9]{1,3})P,?")
_FIELDS = re.compile(
    r"([1-9][0-9]{0,3})?(?:E[SN]?|[IDFG])([1-9][0-9]{0,3})(?:\.([0-9]+)(?:E[0-9])?)?"
)
_BLANK_SIGN = re.compile(r"(?<=[0-9.][DEde]) (?=[0-9])")  # old compilers wrote 1.0E 03
_EXPONENT_LETTERS = str.maketrans("dD", "ee")


class Section(NamedTuple):
    cells: list[str]
    lines: list[int]
    per_line: int

    def locate(self, index: int) -> str:
        return f"line {self.lines[index // self.per_line]}"


class _Format(NamedTuple):
    """Fortran shifts a number that has no point if `decimals`, or no exponent if `scaled`."""

    per_line: int
    width: int
    decimals: bool
    scaled: bool


def read_section(lines: Lines, spelling: str, count: int, what: str) -> Section:
    """The next `count` numbers, which start on a line of their own."""
    form = _parse_format(spelling)
    section = Section([], [], form.per_line)
    line = ""
    while missing := count - len(section.cells):
        before, (number, line) = line, next(lines, (0, ""))
        expected = min(missing, form.per_line)
        if not (line.endswith("\n") or _is_whole(line, before, expected, form.width)):
            raise ReadError(f"the file is cut short: it ends within the {count} {what}")
        if len(cells := _split(line, form.width, expected)) != expected:
            raise ReadError(f"line {number}: expected {expected} {what} as {quote(spelling)}")
        section.cells.extend(cells)
        section.lines.append(number)
    if form.decimals or form.scaled:
        _refuse_shifts(section, form, spelling)
    return section


def _is_whole(line: str, before: str, count: int, width: int) -> bool:
    """Whether a line with no end has all of its last number. SciPy's fields are one character
    narrower than it declares."""
    ends, above = ([word.end() for word in re.finditer(r"\S+", x)] for x in (line, before))
    step = (above or ends[:-1] or [width])[0]
    is_even = step == width - 1 and ends == [step * (k + 1) for k in range(count)]
    return is_even or len(line) >= count * width


def _parse_format(spelling: str) -> _Format:
    text = re.sub(r"\s", "", spelling.upper())
    scale = _SCALE.search(text)
    if not (match := _FIELDS.fullmatch(re.sub("[()]", "", _SCALE.sub("", text)))):
        raise ReadError(f"expected a format like (16I5) or (1P4E20.12), not {quote(spelling)}")
    real = "I" not in text
    decimals = real and bool((match[3] or "").strip("0"))
    return _Format(
        int(match[1] or 1), int(match[2]), decimals, bool(real and scale and int(scale[1]))
    )


def _split(line: str, width: int, count: int) -> list[str]:
    """By blanks if they part all fields, since some programs miss the width that they declare."""
    line = line.rstrip().translate(_EXPONENT_LETTERS)
    if "e " in line or "E " in line:
        line = _BLANK_SIGN.sub("+", line)
    if len(cells := line.split()) == count:
        return cells
    return [line[start : start + width].strip() for start in range(0, len(line), width)]


def _refuse_shifts(section: Section, form: _Format, spelling: str) -> None:
    """Fortran reads 25 under F8.1 as 2.5, and so it does 25.0 under 1P. Other languages do not."""
    for index, cell in enumerate(section.cells):
        if form.decimals and "." not in cell:
            lacks = "a decimal point"
        elif form.scaled and not ("e" in cell or "E" in cell or re.search(".[+-]", cell)):
            lacks = "an exponent"
        else:
            continue
        if re.match(r"[+-]?[0.]*[1-9]", cell):
            raise ReadError(
                f"{section.locate(index)}: under {quote(spelling)}, Fortran would move the point "
                f"of {quote(cell)} and other programs would not. Write it with {lacks}"
            )
