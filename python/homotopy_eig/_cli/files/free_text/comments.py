"""Takes out comments, rules, and the commands of a session. Every line keeps its number."""

import re

from ..numbers import is_missing
from .cells import Row, numbered
from .words import OPERATORS, open_brackets

_COMMENT = re.compile(r'^[^\S\n]*+("?(?:#|%|//|!|```).*|"?sep=.+)', re.MULTILINE)
_REMARK = re.compile(r"[^\S\n](#|%|//|!)[^\S\n](.*)")
# A line of punctuation. Signs that stand alone are no rule, but arithmetic or empty cells.
_RULE = re.compile(r'^[ \t,;|:="+-]++$', re.MULTILINE)
_LOOSE_SIGN = re.compile(r"(?<![|+=:-])[+-](?![|+=:-])")
_PROMPT = re.compile(
    r"^[^\S\n]*+(?:(?:>>>?|-->|(?:julia|octave(?::\d+)?)>|sage:|\(%i\d+\))(?: |$)"
    r"|> (?=[A-Za-z])|In ?\[\d+\]:=?)",
    re.MULTILINE,
)
_CONTINUATION = re.compile(r"^ *+(?:\.\.\.:?|\+)(?: |$)")


def without_comments(text: str) -> tuple[str, list[Row]]:
    """The other text, and the comments."""
    comments: list[Row] = []
    for pattern, is_comment in ((_COMMENT, _starts_comment), (_REMARK, _is_remark)):
        pieces, line, seen = [], 1, 0
        for match in filter(is_comment, pattern.finditer(text)):
            pieces.append(text[seen : match.start()])
            line, seen = line + pieces[-1].count("\n"), match.end()
            comments.append(Row(line, [match[0]]))
        text = "".join([*pieces, text[seen:]])
    return _RULE.sub(lambda rule: rule[0] if _LOOSE_SIGN.search(rule[0]) else "", text), comments


def _starts_comment(match: re.Match[str]) -> bool:
    """A spreadsheet's #DIV/0! starts no comment, nor does the # above a column of row numbers."""
    first = re.split(r"[\s,;]", match[1], maxsplit=1)[0]
    return not (is_missing(first) or re.match(r"#[,;\t]\w|%\*%", match[1]))


def _is_remark(match: re.Match[str]) -> bool:
    """% is also percent and remainder, and // a quotient and Mathematica's call of a function."""
    mark, remark = match[1], match[2].strip()
    before = match.string[max(match.start() - 80, 0) : match.start()].rstrip(" \t")
    if mark in "#!" or before.endswith((";", ",")):
        return True
    wordless = re.fullmatch(r"[-+(]*[0-9.][^A-DF-Za-df-z]*", remark) is not None
    if before.endswith(("]]", "}}", ")")):
        is_call = (
            mark == "//" and before[-1] == "}" and re.fullmatch(r"[A-Z]\S*+(?: *+//.*)?", remark)
        )
        return not (wordless or is_call or re.fullmatch(r"\w{1,2}", remark))
    if mark == "//" or before.endswith("]"):
        return not wordless
    return bool(remark) and not (wordless and "%" in remark)


def without_commands(text: str) -> tuple[str, list[Row]]:
    """Commands are passed over where their output follows. Others lose their prompts."""
    if not _PROMPT.search(text):
        return text, []
    lines = text.split("\n")
    commands: list[Row] = []
    answered, depth, is_open = 0, 0, False
    for number, line in numbered(text):
        if is_open or _PROMPT.match(line):
            line = (_CONTINUATION if is_open else _PROMPT).sub("", line)
            if is_open or not re.match(r" *[-+]?[0-9.]", line):  # >> 1 may be a bound in a table
                lines[number - 1] = line
            commands.append(Row(number, [line]))
            depth = max(depth + open_brackets(line), 0)
            is_open = depth > 0 or line.rstrip().endswith((*OPERATORS, "...", "="))
        elif re.search("[0-9]", line):
            answered = len(commands)
    for command in commands[:answered]:
        lines[command.line - 1] = "command;"  # so that two outputs do not pass for one
    return "\n".join(lines), commands[:answered]
