"""From lines to rows of cells: quotes, complex pairs and the choice of the separator."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .. import limits
from ..content import ReadError
from ..decimal_marks import is_number
from ..numbers import UNSIGNED

# The number of a line in the file, and its text.
Line = tuple[int, str]

PAIR = re.compile(rf"\( *+([+-]?{UNSIGNED}) *+, *+([+-]?{UNSIGNED}) *+\)")  # of Fortran and C++
_SEPARATORS = ";\t,| "  # the first wins a tie
_SAMPLE_LINES, _SAMPLE_LENGTH = 12, 400  # of the text that decides on the separator
_SPACED_COMPLEX = re.compile(rf"(?<=[0-9.]) *+([+-]) ++(?={UNSIGNED}[ij])")
_WORD = re.compile(r'"([^"]*)"|(\([^()]*\)|\S+)')


class Row(NamedTuple):
    """`text` is the line that the cells came from, if there was one."""

    line: int
    cells: list[str]
    text: str = ""

    def spelled(self) -> str:
        return self.text or " ".join(filter(None, self.cells))

    def bare(self) -> str:
        """With single spaces, and without the separators and quotes at its ends."""
        return " ".join(self.spelled().strip(' \t,;|"').split())


def is_data(cells: list[str]) -> bool:
    """Whether these are numbers, but perhaps for a label in front."""
    return bool(cells) and all(map(is_number, cells[1:] or cells))


def usual_width(rows: list[Row]) -> int:
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width))


def numbered(text: str, first: int = 1) -> Iterator[Line]:
    """The lines that are not blank."""
    return (line for line in enumerate(text.split("\n"), first) if line[1].strip())


def split_rows(source: Iterable[Line], separator: str | None = None) -> tuple[list[Row], str]:
    """The rows that have cells, without empty ones at their ends, and the separator."""
    lines = _unless_tall(source)
    step = max(len(lines) // _SAMPLE_LINES, 1)
    separator = separator or _choose_separator([_join_pairs(line) for _, line in lines[::-step]])
    rows = []
    for number, line in lines:
        try:
            rows.append(Row(number, _split(_join_pairs(line), separator), line))
        except csv.Error as error:
            raise ReadError(f"line {number}: {error}") from None
    return [row for row in rows if row.cells], separator


def _unless_tall(source: Iterable[Line]) -> list[Line]:
    """A square has fewer rows than one of them has characters."""
    lines, longest = [], 0
    for line in source:
        lines.append(line)
        longest = max(longest, len(line[1]))
        if len(lines) > longest + limits.OTHER_LINES:
            raise ReadError(
                f"line {line[0]}: expected a square matrix, but the {len(lines):,} rows so far "
                f"have only {longest} characters or fewer"
            )
    return lines


def _join_pairs(line: str) -> str:
    """Between semicolons, (1,5) may be an accountant's minus one and a half."""
    if "(" not in line or ";" in line:
        return line
    return PAIR.sub(lambda pair: f"({pair[1]}+{pair[2].lstrip('+')}j)", line)


def _choose_separator(sample: list[str]) -> str:
    """The one that gives the most rows of numbers, and then the fewest other cells."""

    def merit(separator: str) -> tuple[int, bool, int]:
        rows = [
            _split(line[:_SAMPLE_LENGTH], separator)[: -1 if len(line) > _SAMPLE_LENGTH else None]
            for line in sample
        ]
        wide = [cells for cells in rows if len(cells) > 1]
        numeric = [is_number(cell) for cells in rows for cell in cells if cell]
        data = sum(is_data([cell for cell in cells if cell]) for cells in wide)
        return data, any(numeric), -numeric.count(False)

    present = [s for s in _SEPARATORS if s == " " or any(s in line for line in sample)]
    return max(present, key=merit)


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        if "+ " in line or "- " in line:
            line = _SPACED_COMPLEX.sub(r"\1", line)
        if '"' in line or "(" in line:
            return [quoted.strip() or bare for quoted, bare in _WORD.findall(line)]
        return line.split()
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells
