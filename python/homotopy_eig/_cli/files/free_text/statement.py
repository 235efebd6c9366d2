"""What stands round a literal. Only what leaves its value alone is accepted.

statement = [name "="] value [";"]
value     = [constructor] "(" {option ","} value {"," option} ")" | [type] literal
"""

import re
from typing import NamedTuple

import numpy as np

from ...._types import Array
from ..content import ReadError, quote
from . import latex
from .arithmetic import arithmetic
from .brackets import is_series
from .cells import Row, numbered, split_rows
from .literal import Literal
from .prose import check_prose
from .words import words

_REACH = 300  # characters before a literal in which a constructor is looked for
_ARRAYS = r"(?:as|asany|device|nd)?array|(?:as_|float|double)?tensor|constant"
_CONSTRUCTOR = re.compile(
    rf"(?:\w+\.)*(?:{_ARRAYS}|(?:as|immutable|mutable)?(?:dense)?matrix|mat|dataframe|sparse|full"
    r"|(?:cs[rc]|coo)_(?:matrix|array)|(?:fmp[zq]|arb|acb)_mat|double|complex|sym|vpa)|",
    re.IGNORECASE,
)
_CALL = re.compile(r"(?<![\w.])([\w.]*+)\(\s*+((?:(?:[0-9]{1,9}|ZZ|QQ|RR|CC|[RC]DF), *+)*)$")
_TYPE = re.compile(r"(?<![\w.])(?:(?:Float|ComplexF|Int)(?:32|64)?|BigFloat|Rational|MatrixForm)$")
_NUMBER_TYPE = r"""['"]?(?:\w++\.)*(?:c?(?:float|double)|complex|u?int|long|object)[0-9_]*+['"]?"""
_OPTIONS = re.compile(
    rf"(?:\s*+,\s*+(?:(?:d(?:ata)?type *= *)?{_NUMBER_TYPE}(?:\[8\])?|shape=\([0-9, ]*\)"
    r"|storage ?= ?rectangular"
    r"""|(?:device|requires_grad|grad_fn|order|copy|weak_type) *= *[\w<>:'"]++))*\s*+,?\s*+\)"""
)
_ASSIGNMENT = re.compile(r"(?:(?<![-+*/\\^@%&|<>=!~.])=|<-|(?<![0-9]):|<<)$")
_PART = re.compile(r"[(\[][^()\[\]]*[:,][^()\[\]]*[)\]] *+(?:=|<-)$")  # as in A(1:2, 1:2) =
_C_ARRAY = re.compile(r"\b(int|long|float|double) ++\w++ ?\[(\w*+)\] ?\[(\w++)\] *+=\s*+$")
_C_QUOTIENT = re.compile(r"(?<![\w.])[0-9]++ ?/ ?[0-9]++(?![\w.])")
_END = re.compile(
    r"[^\S\n]*+(?:// *+(?:MatrixForm|TableForm|N)\b *+)*(?:;|[:,.$]?[^\S\n]*+$)", re.MULTILINE
)


class Statement(NamedTuple):
    """`options` are the other arguments of its constructors, and `passed` the text beyond them."""

    line: int
    is_array: bool
    options: str
    passed: list[Row]


def read_statement(text: str, literal: Literal) -> Statement:
    before, after = text[: literal.start], text[literal.end :]
    line = 1 + before.count("\n")
    if literal.kind == "latex":
        before, after = latex.without_frames(before), latex.without_frames(after)
    before, after, options, constructor = _unwrap(before, after)
    if constructor not in ("", "matrix") and is_series(text[literal.start : literal.end]):
        raise ReadError(f"line {line}: the arguments of {quote(constructor)} are not rows")
    if declared := _C_ARRAY.search(before[-_REACH:]):
        if quotient := _C_QUOTIENT.search(text, literal.start, literal.end):
            raise ReadError(f"line {line}: C rounds {quote(quotient[0])} to a whole number")
        sizes = ", ".join(filter(str.isdecimal, declared.groups()))
        options += f" shape=({sizes}) {declared[1]}"
    is_array = re.fullmatch(rf"(?:\w+\.)*(?:{_ARRAYS})", constructor, re.IGNORECASE) is not None
    above, _ = split_rows(numbered(re.sub(r"(?<== )(?:\.\.\.|\\)(?=\s*$)", "", before)))
    if above:
        _check_last_words(above[-1], above[-1].line > before.count("\n"), literal.kind == "latex")
    last = 1 + text.count("\n") - after.count("\n")
    if not (end := _END.match(after)):
        raise arithmetic(last, after.partition("\n")[0].strip())
    below, _ = split_rows(numbered(after[end.end() :], last))
    if below and literal.kind == "latex" and not words(below[0].text):
        raise arithmetic(below[0].line, below[0].text.strip())
    check_prose(above, below, is_code=True)
    is_name = above and re.fullmatch(r"\s*+[\w.]++ *+(?::?=|<-)\s*", above[-1].text)
    return Statement(line, is_array, options, [*(above[:-1] if is_name else above), *below])


def _unwrap(before: str, after: str) -> tuple[str, str, str, str]:
    """Takes off the constructors. Also gives their options, and the name of the innermost."""
    if kind := _TYPE.search(before, max(len(before) - _REACH, 0)):
        before = before[: kind.start()]
    options = constructor = ""
    for _ in range(4):  # as in sparse(double(matrix(...)))
        call = _CALL.search(before, max(len(before) - _REACH, 0))
        if not (call and _CONSTRUCTOR.fullmatch(call[1]) and (call[1] or not call[2])):
            break
        if not (closing := _OPTIONS.match(after)):
            break
        before, after = before[: call.start()], after[closing.end() :]
        options += f" shape=({call[2]}) {closing[0]}"
        constructor = constructor or call[1]
    return before, after, options, constructor


def _check_last_words(row: Row, on_its_line: bool, is_latex: bool) -> None:
    """The value must start a statement. To TeX a line end is a space, and k A is a product."""
    text = row.text.strip()
    if _ASSIGNMENT.search(text[-3:]):
        is_sound = not _PART.search(text[-_REACH:])
    elif on_its_line:
        is_sound = False
    else:
        is_open = "=" in text or (is_latex and ("\\" in text or not words(text)))
        is_sound = text.endswith(";") or not is_open
    if not is_sound:
        raise arithmetic(row.line, text)


def check_claims(statement: Statement, values: Array) -> None:
    """A constructor pads to its sizes, and rounds to a type of integers."""
    n, place = len(values), f"line {statement.line}"
    for sizes in re.findall(r"shape=\(([^()]*)\)", statement.options):
        if any(size != str(n) for size in re.findall("[0-9]+", sizes)):
            raise ReadError(f"{place}: the literal is of order {n}, but its sizes say otherwise")
    if np.iscomplexobj(values) and re.search(r"\b(?:float|double|u?int|long)", statement.options):
        raise ReadError(f"{place}: the literal is complex, but its type is real")
    for sign, bits in re.findall(r"\b(?:(u?)int(8|16|32|64)?|long)", statement.options):
        span = np.iinfo(f"{sign}int{bits or 64}")
        if (values != values.round().clip(span.min, span.max)).any():
            raise ReadError(f"{place}: the literal's type of integers does not hold its numbers")
