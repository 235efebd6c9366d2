"""Octave's text format: named variables, each a header in comments and then a table."""

import re

from ..content import Content, ReadError, check_shape, quote
from ..variables import Wanted, choose_variable
from .read import read_free_text

_VARIABLE = re.compile(
    r"# name: (\S+)\s+# type: (?:global )?(.*\S)"
    r"(?:\s+# rows: ([0-9]{1,18})\s+# columns: ([0-9]{1,18})\b)?"
)
_DENSE = re.compile(r"(float )?(complex |bool )?matrix")


def has_variables(text: str) -> bool:
    return _VARIABLE.search(text) is not None


def read_octave(text: str, wanted: Wanted) -> Content:
    """The rows of a sparse or diagonal matrix would pass for those of another, dense one."""
    heads = list(_VARIABLE.finditer(text))
    names = [head[1] for head in heads]
    shapes = {head[1]: (int(head[3]), int(head[4])) if head[3] else None for head in heads}
    name, notes = choose_variable(shapes, wanted)
    head, following = heads[(index := names.index(name))], heads[index + 1 :]
    if not _DENSE.fullmatch(head[2]) or (shape := shapes[name]) is None:
        raise ReadError(f"Octave's text is not read for this {quote(head[2])}: save with -v7")
    check_shape(shape)
    body = text[head.end() : following[0].start() if following else None]
    content = read_free_text("\n" * text.count("\n", 0, head.end()) + body)
    if content.values.shape != shape:
        raise ReadError(f"{quote(name)} is not of order {shape[0]}, as its header promises")
    return content._replace(notes=notes + content.notes)
