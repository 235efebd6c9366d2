"""Finds arithmetic on a matrix in the lines above and below it. None is ever carried out."""

import re

from ..content import ReadError, quote
from .cells import Row
from .words import OPERATORS, is_constant, open_brackets, words

_TIMES = "\N{MULTIPLICATION SIGN}"
_RAISED = "⁰-⁻²³¹"
_SIZE = re.compile(rf"(?<![\w.^])[0-9]++(?: ?[x{_TIMES}] ?[0-9]++)+(?![\^*.{_RAISED}])")
_POWER_OF_TEN = rf"\(?(?:10(?:\^|\*\*|[{_RAISED}])|1(?:\.0*+)?e[-+]?[0-9]|10++\b|0?\.0*+1\b)"
_FACTOR = re.compile(
    # in words, with any number
    r"(?:\b(?:times|(?:multipl(?:y|ied)|divided?|scaled?) by|multiplier|(?:scal\w++|common) factor)"
    r"|^(?:scal(?:e|ing)|(?:pre)?factor(?= *+[:=])|(?-i:factor|x(?= [^ ]++$))))"
    r"(?: is| of)?[ ,;:=(]{0,8}[-+]?\.?[0-9](?!:)"
    # as a sign that follows no number, with a power of ten
    rf"|(?<![0-9*/])(?<![0-9] )(?:[*/{_TIMES}·÷] ?|\bx |\bx(?=10\^|1e|100++\W*+$)){_POWER_OF_TEN}",
    re.IGNORECASE,
)
_WORDS_ABOVE = re.compile(
    r"(?:(?:^|= ?)(?:(?:[^ =]++ )?(?:times|plus|minus)|inv|det|expm|logm|sqrtm)|[0-9] x"
    r"|\b(?i:inverse|transpose|square|root|exponential|logarithm) of(?: the)?(?: matrix)?):?$"
)
_WORDS_BELOW = re.compile(
    r"(?:times|plus|minus|over|(?:divided|multiplied) by) (?:[-+(]?[0-9.]|\w{1,2}$)|to the power"
    r"|(?:squared|cubed|transposed?|inverted|inverse|T)\.?$|\.[A-Za-z*^/']|['†ᵀ]$|⁻|%\*%|> ?\w"
)
_ASSIGNMENT_TO_A_PART = re.compile(
    r"\w++(?:\([0-9:, ]++\)|\[[^=\]]*+\]) *+[-+*/]?=|\w++ *+[-+*/@]="
)
# What is done with a matrix without making another one.
_USES = r"print\w*|disp\w*|show|size|shape|spec|det|trace|rank|cond|norm|\w{0,20}eig\w{0,20}"
_LONGEST_NAMING = 200  # characters before the = that gives the matrix its name


def arithmetic(line: int, text: str) -> ReadError:
    return ReadError(
        f"line {line}: {quote(text)} may be arithmetic on the matrix, which is not done. "
        "Give the result, or remove this text"
    )


def check_no_arithmetic(
    above: list[Row], below: list[Row], header: Row | None, is_code: bool
) -> None:
    _check_closed(above, below)
    for row in above:
        text = row.bare()
        if row is not header:
            acts = _is_factor(text) or _acts_on_what_follows(text, is_code)
        else:  # a title may happen to have a word for each column
            is_spaced = not re.search("[,;\t|]", row.text or ",")
            acts = is_spaced and _has_factor(re.sub(r"\bx[0-9]+\b", "name", text))
        if acts:
            raise arithmetic(row.line, text)
    names = _names(above[-1].bare() if above else "")
    for row in below:
        text = row.bare().lstrip(")]} ")
        if row is below[-1] and not text.strip("*/"):  # the end of a comment or of a deck
            break
        if _is_factor(text) or _acts_on_what_precedes(text, is_code) or _changes(text, names):
            raise arithmetic(row.line, text)


def _check_closed(above: list[Row], below: list[Row]) -> None:
    """A bracket that is open when the matrix starts may be that of a function."""
    depth, opening = 0, None
    for row in above:
        opening, text = opening if depth else row, row.bare()
        depth = max(depth + open_brackets(text), int(text.endswith(("(", "[", "{"))))
    is_closed_later = sum(open_brackets(row.bare()) for row in below) < 0
    if depth and opening and (is_closed_later or above[-1].bare().endswith(("(", "[", "{"))):
        raise arithmetic(opening.line, opening.bare())


def _has_factor(text: str) -> bool:
    """h = L/10 tells of something else."""
    return _FACTOR.search(re.sub(r"= ?\w++ ?[*/]", "= ", _SIZE.sub("size", text))) is not None


def _is_factor(text: str) -> bool:
    return _has_factor(text) or is_constant(_SIZE.sub("size", text))


def _is_ornament(text: str) -> bool:
    """As in *** K ***, - end - and Results -----."""
    is_framed = text[0] == text[-1] and len(text) > 2
    is_framed &= text[1:2] in (text[0], "*") or bool(words(text)) or not re.search(r"\w", text)
    return is_framed or text.endswith(text[-1] * 3)


def _acts_on_what_follows(text: str, is_code: bool) -> bool:
    text = text.removesuffix("...").rstrip()
    if not text or text[-1] not in OPERATORS:
        return _WORDS_ABOVE.search(text) is not None
    # A path, C++ or a title with the star of a footnote ends in an operator too.
    is_suffix = text.rstrip(OPERATORS)[-1:].isalpha() and "=" not in text
    return not (
        (is_suffix and len(words(text)) > is_code) or _is_ornament(text) or "<-" in text[-2:]
    )


def _acts_on_what_precedes(text: str, is_code: bool) -> bool:
    if not text or text[0] not in OPERATORS:
        return _WORDS_BELOW.match(text) is not None
    if _is_ornament(text):
        return False
    # A footnote starts with an operator too: "* estimated", or "** p < 0.01".
    found = words(rest := text.lstrip(OPERATORS + " "))
    is_sentence = len(found) > 1 or bool(found and len(rest) > 6)
    is_sentence |= re.search(r"[<=]|[a-z]\.$|^END$", rest) is not None
    return is_code or not is_sentence or (rest[0] in "0123456789.(" and len(found) < 3)


def _names(last_title: str) -> str:
    """A pattern for what later code may call the matrix."""
    is_named = last_title.endswith(("=", "<-"))
    target = last_title[-_LONGEST_NAMING:].rpartition(";")[2] if is_named else ""
    return "(?:" + "|".join(["ans", *re.findall(r"[^\W\d]\w*", target)]) + ")"


def _changes(text: str, names: str) -> bool:
    """Whether this is code that alters the matrix, or makes another from it."""
    if _ASSIGNMENT_TO_A_PART.match(text):
        return names == _names("") or re.match(rf"{names}\b", text) is not None
    if len(words(text)) > 1 and not re.search(r"=|\w\(", text):
        return False
    text = re.sub(rf"(?<!\w)(?i:{_USES})[(\[]{names}[)\]]|\({names}\) *+= *+-?[0-9]", "", text)
    sign = r"[-+*/\\^@]"
    after = rf"[(\['.](?!s\b|$| )|'$| ?(?:{sign}|:?=|<-)"
    return bool(re.search(rf"(?<!\w){names}(?:{after})|(?:{sign} ?|\w[(\[]){names}(?!\w)", text))
