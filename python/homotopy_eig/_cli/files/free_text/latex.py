"""LaTeX's matrix environments, and its spellings of numbers."""

import re

from .cells import Row

_BEGIN = re.compile(r"\\begin\{([pbB]?(?:small)?matrix\*?|array)\}(?:\[[lcr]\]|\{[lcr| ]*\})?")
_ROW_END = re.compile(r"\\\\(?:\[[0-9. a-z]*\])?|\\cr\b")
_SPACE = re.compile(r"\\[,;:! ]|~|\\q?quad\b|\\hline\b|\\displaystyle\b|\\h?phantom\{[-0]*\}")
_FRACTION = re.compile(
    r"(?<![0-9.}])\\[dt]?frac(?:\{(-?[0-9]*+i?)\}\{([0-9]++)\}|([0-9])([0-9]))(?![0-9.])(i?)"
)
_SPELLINGS = {r"\times": "*", r"\cdot1": "*1", r"\mathrm{i}": "i", "{,}": ",", r"\imath": "i"}
# What sets a formula or frames a matrix. Bars would make it a determinant.
_FRAME = re.compile(
    r"\\(?:begin|end)\{(?:equation|align|gather|displaymath|document)\*?\}|\\label\{[^{}]*\}"
    r"|\\left[(\[.]|\\right[)\].]|\\[\[\]()]|\$|&|\\nonumber\b|" + _SPACE.pattern
)


def find_environment(text: str) -> re.Match[str] | None:
    if begin := _BEGIN.search(text):
        whole = re.compile(rf"(?s).*?\\end\{{{re.escape(begin[1])}\}}")
        return whole.match(text, begin.start())
    return None


def without_frames(text: str) -> str:
    return _FRAME.sub(" ", text)


def rows_of(environment: str, line: int) -> list[Row]:
    body = _BEGIN.sub("", environment, count=1).rpartition("\\end")[0]
    rows = []
    for text in _ROW_END.split(body):
        if cells := _SPACE.sub(" ", text).strip():
            above = text.count("\n", 0, len(text) - len(text.lstrip()))
            rows.append(Row(line + above, list(map(_plain, cells.split("&")))))
        line += text.count("\n")
    return rows


def _plain(cell: str) -> str:
    """TeX ignores spaces, but 1 2 was hardly meant as 12, nor 2e - 1 as 0.2."""
    cell = re.sub(
        r"(?<![deqDEQ])(?:(?<![0-9]) | (?![0-9]))(?![deqDEQ])", "", " ".join(cell.split())
    )
    for spelling, plain in _SPELLINGS.items():
        cell = cell.replace(spelling, plain)
    return _FRACTION.sub(lambda m: f"{m[1] or m[3]}/{m[2] or m[4]}{'*i' * len(m[5])}", cell)
