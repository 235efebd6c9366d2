"""Checks that the lines above and below a matrix are only prose.

A line is refused if it may be arithmetic on the matrix, more of its rows, or another matrix.
"""

import itertools
import re

from ..content import ReadError, quote
from ..decimal_marks import is_number
from ..numbers import is_ellipsis
from .cells import Row
from .words import OPERATORS, is_constant, open_brackets, words

_PADDING = ' \t,;|"'
_LITERAL = re.compile(
    r"[\[{] *+[\[{] *+[-+]?[0-9.]++(?!\]\])|\[[-+ 0-9.,]++;[-+ ]*+[0-9.]"
    r"|\\begin\{(?:\w?matrix|array)"
)
_SIZE = re.compile(r"(?<![\w.^])[0-9]++(?: ?[x×] ?[0-9]++)+(?![\^*.⁰-⁻²³¹])")  # noqa: RUF001
_TEN = r"\(?(?:10(?:\^|\*\*|[⁰-⁻²³¹])|1(?:\.0*+)?[eE][-+]?[0-9]|10++\b|0?\.0*+1\b)"
_FACTOR = re.compile(
    r"\b(?:times|(?:multipl(?:y|ied)|divided?|scaled?) by|multiplier|(?:scal\w+|common) factor"
    r"|^(?:scal(?:e|ing)|(?:pre)?factor(?= *[:=])))(?: is| of)?[ \t,;:=(]{0,8}[-+]?\.?[0-9](?!:)"
    rf"|(?<![0-9*/])(?<![0-9] )(?:[*/×·÷] ?|\bx |\bfactor |(?<!\w)x(?=10\^|1e|10{{2}}\W*$)){_TEN}",  # noqa: RUF001
    re.IGNORECASE,
)
_OPERATION_ABOVE = re.compile(
    r"(?:\b(?:times|plus|minus|(?:inverse|transpose|square|root|exponential|logarithm) of(?: the)?"
    r"(?: matrix)?)|[0-9] x|(?:^|= ?)(?:inv|det|expm|logm|sqrtm)):?$",
    re.IGNORECASE,
)
_OPERATION_BELOW = re.compile(
    r"(?:times|plus|minus|over|(?:divided|multiplied) by) (?:[-+(]?[0-9.]|\w{1,2}$)|to the power"
    r"|(?:squared|cubed|transposed?|inverted|inverse|T)\.?$|\.[A-Za-z*^/']|['†ᵀ⁻)\]}][^\w]*[0-9¹]*$"
    r"|%\*%|> ?\w",
    re.IGNORECASE,
)
_NAMING = re.compile(r"(?<!\w)(\w++)(?:\[[0-9]*\])*+ *+(?::?=|<-)$")
# What is done with a matrix without making another one.
_USES = "print\\w*|disp\\w*|show|size|shape|spec|\\w*eig\\w*"


def has_literal(text: str) -> bool:
    return _LITERAL.search(text) is not None


def check_prose(above: list[Row], below: list[Row], header: Row | None = None) -> None:
    """`header` is the last row above, if it names the columns."""
    for side in (above, below):
        _check_numbers([row for row in side if row is not header])
    # A title may happen to have a word for each column.
    if header and not re.search("[,;\t|]", header.text or ","):
        _refuse_factor(header, re.sub(r"\bx[0-9]+\b", "name", _bare(header)))
    titles = [(row, _bare(row)) for row in above]
    for row, text in titles:
        if row is not header and _acts_on_what_follows(text):
            raise arithmetic(row.line, text)
    _check_closed(titles)
    naming = _NAMING.search(titles[-1][1]) if titles else None
    for row in below:
        text = _bare(row)
        if _acts_on_what_precedes(text) or _changes(text, naming[1] if naming else None):
            raise arithmetic(row.line, text)


def arithmetic(line: int, text: str) -> ReadError:
    return ReadError(
        f"line {line}: {quote(text)} may be arithmetic on the matrix, which is not done. "
        "Give the result, or remove this text"
    )


def _bare(row: Row) -> str:
    return " ".join(row.spelled().strip(_PADDING).split())


def _check_numbers(rows: list[Row]) -> None:
    for row in rows:
        cells, text = list(filter(None, row.cells)), _bare(row)
        if all(map(is_ellipsis, cells)):
            raise ReadError(f"line {row.line}: {quote(text)} stands for entries that were left out")
        if has_literal(text) or all(is_number(c) or is_constant(c) for c in cells):
            raise _more_numbers(row)
        _refuse_factor(row, text)
    for upper, lower in itertools.pairwise(rows):
        is_even = len(upper.cells) == len(lower.cells) > 2
        if is_even and all(map(is_number, upper.cells[-2:] + lower.cells[-2:])):
            raise _more_numbers(upper)


def _refuse_factor(row: Row, text: str) -> None:
    text = _SIZE.sub("size", text)
    if _FACTOR.search(text) or is_constant(text):
        raise arithmetic(row.line, _bare(row))


def _more_numbers(row: Row) -> ReadError:
    return ReadError(
        f"line {row.line}: {quote(_bare(row))} may belong to this matrix or to another. "
        "Give one matrix alone"
    )


def _check_closed(titles: list[tuple[Row, str]]) -> None:
    """A bracket that is open when the matrix starts may be that of a function."""
    depth, opening = 0, None
    for row, text in titles:
        opening = opening if depth else (row.line, text)
        depth = max(depth + open_brackets(text), int(text.endswith(("(", "[", "{"))))
    if depth and opening:
        raise arithmetic(*opening)


def _is_ornament(text: str) -> bool:
    """As in *** Results ***, or Results -----."""
    return (text[0] == text[-1] and len(text) > 2) or text.endswith(text[-1] * 3)


def _acts_on_what_follows(text: str) -> bool:
    text = text.removesuffix("...").rstrip()
    if not text or text[-1] not in OPERATORS:
        return _OPERATION_ABOVE.search(text) is not None
    # A path, C++ or a title with the star of a footnote ends in an operator too.
    is_suffix = text.rstrip(OPERATORS)[-1:].isalpha() and "=" not in text and bool(words(text))
    return not (is_suffix or _is_ornament(text) or text.endswith("<-"))


def _acts_on_what_precedes(text: str) -> bool:
    if not text or text[0] not in OPERATORS:
        return _OPERATION_BELOW.match(text) is not None
    rest = text.lstrip(OPERATORS + " ")
    if len(text) > 2 and text[0] == text[-1]:
        return False
    # A footnote starts with an operator too: "* estimated", or "** p < 0.01".
    is_sentence = len(found := words(rest)) > 1 or (found and len(rest) > 6) or "<" in rest
    return not is_sentence or (rest[0] in "0123456789.(" and len(found) < 3)


def _changes(text: str, name: str | None) -> bool:
    """Whether this is code that alters the matrix, or makes another from it."""
    if re.match(r"\w++(?:\([0-9:, ]++\)|\[[^=]*\]) *+[-+*/]?=|\w++ *+[-+*/@]=", text):
        return name is None or re.match(rf"{name}\b", text) is not None
    if name is None:
        return False
    text = re.sub(rf"(?<!\w)(?i:{_USES})[(\[]{name}[)\]]|\({name}\) *+= *+-?[0-9]", "", text)
    operator = r"[-+*/\\^@]"
    return bool(
        re.search(
            rf"(?<!\w){name}(?:[(\['.](?!s\b|$| )|'$| ?(?:{operator}|:?=|<-))"
            rf"|(?:{operator} ?|\w[(\[]){name}(?!\w)",
            text,
        )
    )
