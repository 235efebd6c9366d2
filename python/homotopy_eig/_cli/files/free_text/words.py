"""Tells names and prose from what may be an entry of a matrix, or arithmetic."""

import re

from ..decimal_marks import is_number
from ..numbers import is_ellipsis

OPERATORS = "-+*/\\^@×·⋅÷⊗±"  # noqa: RUF001
_FUNCTIONS = (
    "sqrt|cbrt|root|exp|log(?:2|10)?|ln|(?:a|arc)?(?:sin|cos|tan|cot)h?|abs|pow(?:er)?|gamma|conj"
    "|rational|fraction|complex|float|[dt]?frac|cdot|times|math|numpy|np|sympy|sp|sym"
)
_SYMBOLS = (
    "alpha|beta|gamma|delta|eps(?:ilon)?|zeta|eta|theta|kappa|lambda|rho|sigma|tau|phi|chi|psi"
    "|omega|hbar|eye|ones|diag|inv"
)
# A function at work, or a constant that needs no arithmetic beside it to be one.
_KNOWN = re.compile(
    rf"(?<![^\W\d])(?:(?i:{_FUNCTIONS})(?=[(\[{{]|\.[a-z])|(?:pi|Pi|π|∞)(?!\w))|\\(?:{_FUNCTIONS})"
)
_LETTER_CONSTANT = re.compile(r"(?<![^\W\d])(?:[EeI](?!\w)|(?<=[0-9.])[eE](?=[0-9]))")
_MATHEMATICS = re.compile(f"{_FUNCTIONS}|{_SYMBOLS}", re.IGNORECASE)
# Not a part of an identifier such as k_max or np.eye, nor the name of a function.
_WORD = re.compile(r"(?<![\w\\])(?<!\w\.)[^\W\d_]++(?![\w(\[{]|\.\w)")
_ARITHMETIC = re.compile(
    r"[\^*/×·⋅÷√%‰!$€£¼-¾⅐-⅞²³¹⁰-⁻]|[0-9.] ?\+ ?[0-9.(]|\.[0-9]++ ?- ?[0-9.]"  # noqa: RUF001
)
_VALUE = re.compile("true|false|none|null|nil|missing", re.IGNORECASE)
_LETTER = re.compile(r"[^\W\d_¼-¾⅐-⅞²³¹⁰-⁻]")
_DATE = re.compile(
    r"(?<![0-9])(?:[0-9]{1,4}/[0-9]{1,2}/[0-9]{1,4}|0[0-9]/[0-9]++|[0-9]++/0[0-9]"
    r"|(?:19|20)[0-9]{2}/[0-9]{2})"
)
# A word with perhaps its unit, a class such as 0-4 or 85+, a date, or an index as R prints it.
_NAME = re.compile(
    r"[^\W\d][\w .'&]*+(?:(?<= )[(\[][^()\[\]]*[)\]])?:?|[0-9]++(?:-[0-9]++){0,2}\+?|\[[0-9,]+\]"
    rf"|{_DATE.pattern}"
)


def open_brackets(text: str) -> int:
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def is_constant(text: str) -> bool:
    """Whether this spells a value in a way that is not read, like 10^3, sqrt(2), pi or 50%."""
    bare, known = _KNOWN.subn("", _DATE.sub("0", text))
    if _LETTER.search(_LETTER_CONSTANT.sub("", bare)):
        return False
    return bool(known or (_ARITHMETIC.search(bare) and any(c.isnumeric() for c in bare)))


def is_entry(cell: str) -> bool:
    """Whether a cell that is no number is nevertheless no label: a value, -k, or a sign."""
    signed = re.match(r"[-+=±√∓\\]\S|[-+*/^.?=×·_]+$", cell)  # noqa: RUF001
    is_opening = open_brackets(cell) > 0 and cell[-1].isdigit()  # of a literal that was cut
    return not is_number(cell) and bool(
        signed or is_opening or is_constant(cell) or is_ellipsis(cell)
    )


def is_name(cell: str) -> bool:
    """Whether the cell has no arithmetic in it."""
    return bool(_NAME.fullmatch(cell)) and not (is_constant(cell) or _VALUE.fullmatch(cell))


def is_formula(cell: str) -> bool:
    """Whether an operator joins two terms, as in k/2 or a+b, and not in the class 0-4."""
    return not is_name(cell) and re.search(r"[\w)] ?[-+*/^·] ?[\w(]|\w\([a-z]", cell) is not None


def words(text: str) -> list[str]:
    """Those of a language. One or two letters make a symbol, unless a letter is a syllable."""
    found = (w for w in _WORD.findall(text) if len(w) > 2 or max(w) > "\u2e80")
    return [word for word in found if not _MATHEMATICS.fullmatch(word)]


def is_wording(cell: str) -> bool:
    """Whether the cell has a word in it, and is no product or sum."""
    is_value = _VALUE.fullmatch(cell) or re.search(r"^[-+=\\]|[*^+]", cell)
    return bool(words(cell.replace("\\", " "))) and not is_value
