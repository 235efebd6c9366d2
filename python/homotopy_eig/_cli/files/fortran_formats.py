"""Where a Fortran format such as (16I5), (1P3D24.15) or (1X,4(2X,E18.11)) puts its numbers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from . import limits
from .content import ReadError, quote

_ITEM = re.compile(
    r"(?P<scale>[+-]?[0-9]{1,3})P|(?P<skip>[0-9]{0,4})X|TR(?P<right>[0-9]{1,4})|S[PS]?|[,:)]"
    r"|(?P<times>[1-9][0-9]{0,3})?(?:(?P<group>\()"
    r"|(?P<letter>E[SN]?|[IDFG])(?P<width>[1-9][0-9]{0,3})(?:\.(?P<decimals>[0-9]+)(?:E[0-9])?)?)"
)


class Field(NamedTuple):
    """Fortran shifts a number that has no point if `decimals`, or no exponent if `scaled`."""

    start: int
    end: int
    decimals: bool
    scaled: bool


class Format(NamedTuple):
    """After the first line, Fortran goes back only to the last of the outermost groups."""

    first: list[Field]
    later: list[Field]


def find_formats(line: str) -> list[str]:
    """The outermost pairs of parentheses."""
    formats, depth, start = [], 0, 0
    for match in re.finditer("[()]", line):
        if match[0] == "(":
            start, depth = start if depth else match.start(), depth + 1
        elif depth and (depth := depth - 1) == 0:
            formats.append(line[start : match.end()])
    return formats


def parse_format(spelling: str) -> Format:
    text = re.sub(r"\s", "", spelling.upper())[1:-1]
    items = list(_ITEM.finditer(text))
    if sum(len(item[0]) for item in items) == len(text):
        steps, restart = _unrolled(items, spelling)
        scales = [step for step in steps if step["scale"]]
        form = Format(list(_fields(steps)), list(_fields(scales[-1:] + steps[restart:])))
        if form.later:
            return form
    raise ReadError(f"expected a format like (16I5) or (1P4E20.12), not {quote(spelling)}")


def _unrolled(items: list[re.Match[str]], spelling: str) -> tuple[list[re.Match[str]], int]:
    """The items with every repetition written out, and where the last outermost group starts."""
    steps: list[re.Match[str]] = []
    groups: list[tuple[int, int]] = []  # the start and the repeat count of each that is open
    restart = 0
    for item in items:
        repeated, times = [item], int(item["times"] or 1)
        if item["group"]:
            restart = restart if groups else len(steps)
            groups.append((len(steps), times))
            times = 0
        elif item[0] == ")":
            start, times = groups.pop()
            repeated, times = steps[start:], times - 1
        if len(groups) > limits.NESTING or len(steps) + times * len(repeated) > limits.FORMAT_ITEMS:
            raise ReadError(f"the format {quote(spelling)} is too long or too deeply nested")
        steps += repeated * times
    return steps, restart


def _fields(steps: list[re.Match[str]]) -> Iterator[Field]:
    column, scaled = 0, False
    for step in steps:
        if step["scale"]:
            scaled = int(step["scale"]) != 0
        elif step["letter"]:
            real, end = step["letter"] != "I", column + int(step["width"])
            decimals = bool((step["decimals"] or "").strip("0"))
            yield Field(column, end, real and decimals, real and scaled)
            column = end
        elif step["skip"] is not None or step["right"]:
            column += int(step["skip"] or step["right"] or 1)
