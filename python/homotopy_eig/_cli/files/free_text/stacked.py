"""Finds arithmetic that is laid out over several lines: fraction bars and raised signs."""

import re

from ..content import ReadError
from .arithmetic import arithmetic
from .cells import Row
from .words import words

# Unlike the rule of a Markdown table or of a grid, it has no | or + between its dashes.
_DASHES = re.compile(r'^[ \t|"]*+(-[- \t,;"]*+)[ \t|]*+(?:$|[#%!/])', re.MULTILINE)
_GAP = re.compile(r"-[^-]++-")


def find_dashes(text: str) -> dict[int, bool]:
    """The lines that have only dashes, and whether these have gaps."""
    lines, line, seen = {}, 1, 0
    for match in _DASHES.finditer(text):
        line, seen = line + text.count("\n", seen, match.start()), match.start()
        lines[line] = _GAP.search(match[1]) is not None
    return lines


def check_no_fractions(dashes: dict[int, bool], rows: list[Row]) -> None:
    """An unbroken rule may part blocks of the matrix, and any rule may follow a header."""
    for line, has_gaps in dashes.items():
        if has_gaps and rows[0].line < line < rows[-1].line:
            raise ReadError(
                f"line {line}: these dashes may be the bars of fractions. "
                "Write fractions as 1/2, or remove the line if it is a rule"
            )


def check_no_divisor(dashes: dict[int, bool], others: list[Row], last_line: int) -> None:
    """`others` are the lines round a literal, which ends on `last_line`."""
    for row in others:
        is_under_bar = row.line == last_line + 2 and last_line + 1 in dashes
        if is_under_bar and not (words(row.bare()) or "=" in row.bare()):
            raise arithmetic(row.line, row.bare())


def check_no_exponent(before: str, literal: str) -> None:
    """A name may stand above a literal too, but not to the right of its first row."""
    above, _, margin = before.rpartition("\n")
    sign = above.rpartition("\n")[2].rstrip()
    width = len(margin + literal.partition("\n")[0].rstrip())
    if "\n" in literal and len(sign.lstrip()) == 1 and len(sign) > width > len(margin) + 1:
        raise arithmetic(before.count("\n"), sign.lstrip())
