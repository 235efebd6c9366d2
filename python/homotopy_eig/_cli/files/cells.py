"""From text to rows of cells: comments, brackets, quotes and the choice of the separator."""

import csv
import re
from collections import Counter
from typing import NamedTuple

from .content import ReadError
from .decimal_marks import is_number
from .numbers import UNSIGNED, is_missing

_SEPARATORS = ";\t,| "  # the first wins a tie
_SAMPLE_LINES, _SAMPLE_LENGTH = 12, 400  # of the text that decides on the separator
_IGNORED = re.compile(r'\s*("?(#|%|//|!|```)|"?sep=.|[\s,;|:="+-]*$)')
_REMARK = re.compile(r"\s(#|%|//|!)\s.*")
_PAIR = re.compile(rf"\( *([+-]?{UNSIGNED}) *, *([+-]?{UNSIGNED}) *\)")  # of Fortran and C++
_SPACED_COMPLEX = re.compile(rf"(?<=[0-9.]) +([+-]) +(?={UNSIGNED}[ij])")
_WORD = re.compile(r'"([^"]*)"|(\([^()]*\)|\S+)')
_LITERAL = re.compile(r"(\s*(?:\w+\s*=\s*)?(?:[\w.]+\()?)\[(.*)\]\)?;?\s*", re.DOTALL)


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_data(cells: list[str]) -> bool:
    """Whether these are numbers, but perhaps for a label in front."""
    return bool(cells) and all(map(is_number, cells[1:] or cells))


def usual_width(rows: list[Row]) -> int:
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width))


def split_rows(text: str, first_line: int = 1) -> tuple[list[Row], str]:
    """The rows that are not blank, without empty cells at their ends, and the separator."""
    lines = _unbracket([_uncomment(line) for line in text.split("\n")], first_line)
    lines = [(number, _join_pairs(line)) for number, line in lines if line.strip()]
    step = max(len(lines) // _SAMPLE_LINES, 1)
    separator = _choose_separator([line for _, line in lines[::-step]])
    rows = []
    for number, line in lines:
        try:
            rows.append(Row(number, _split(line, separator)))
        except csv.Error as error:
            raise ReadError(f"line {number}: {error}") from None
    return [row for row in rows if row.cells], separator


def _uncomment(line: str) -> str:
    # A spreadsheet's #DIV/0! starts no comment, nor does the # above a column of row numbers.
    if _IGNORED.match(line) and not is_missing(re.split(r"[\s,;]", line.strip(), maxsplit=1)[0]):
        return line if re.match(r"#[,;\t]\w", line) else ""
    return _REMARK.sub("", line) if any(mark in line for mark in "#%/!") else line


def _unbracket(lines: list[str], first_line: int) -> list[tuple[int, str]]:
    """Numbers the lines, and takes the rows out of [[1, 2], [3, 4]] and [1 2; 3 4]."""
    last = next((line for line in reversed(lines) if line.strip()), "")
    match = _LITERAL.fullmatch("\n".join(lines)) if "]" in last else None
    if match is None:
        return list(enumerate(lines, first_line))
    body = match[2]
    if "]" in body and not body.lstrip().startswith("["):
        body = f"[{body}]"  # each row has its brackets, and the whole has none
    rows, number, seen = [], first_line + match[1].count("\n"), 0
    for row in re.finditer(r"[^\[\]]+" if "[" in body else r"[^;\n]+", body):
        number, seen = number + body.count("\n", seen, row.start()), row.start()
        rows.append((number, row[0].replace("\n", " ").strip(" \t,;")))
    return rows


def _join_pairs(line: str) -> str:
    """Between semicolons, (1,5) may be an accountant's minus one and a half."""
    if "(" not in line or ";" in line:
        return line
    return _PAIR.sub(lambda pair: f"{pair[1]}+{pair[2].lstrip('+')}j", line)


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
