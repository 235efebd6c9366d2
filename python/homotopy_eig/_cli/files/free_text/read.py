"""A matrix in text: a literal in brackets, or a table.

Text is passed over only where it cannot be part of the matrix or of arithmetic on it, and a note
says so. Anything else is read, or refused with its place.
"""

from collections.abc import Iterable

from ..content import Content, ReadError, check_shape, quote
from ..decimal_marks import with_decimal_points
from ..numbers import parse_numbers, times_power_of_ten
from .border import refuse_listing_by_caption
from .cells import Row, numbered, split_rows
from .comments import without_commands, without_comments
from .display import check_scale, take_scale, unwrap_columns
from .layout import Layout, find_matrix
from .literal import Literal, find_literal, literal_layout
from .prose import check_nothing_omitted, check_sizes, has_literal
from .stacked import check_no_divisor, check_no_exponent, check_no_fractions, find_dashes
from .statement import check_claims, read_statement

_QUOTED_LINES = 3  # of those that were passed over


def read_free_text(source: str) -> Content:
    text, comments = without_comments(source)
    text, commands = without_commands(text)
    content, passed = _read_literal_or_table(text, find_dashes(source))
    check_sizes(passed, len(content.values))
    check_nothing_omitted([*passed, *comments])
    refuse_listing_by_caption([*passed, *comments], content.values)
    if len(content.values) == 1 and any(has_literal(command.spelled()) for command in commands):
        raise ReadError(f"line {commands[0].line}: paste the matrix without what follows from it")
    return _with_note(content, [*commands, *passed, *comments])


def read_rows(rows: list[Row]) -> Content:
    """From cells that are already apart, as those of a sheet."""
    layout = find_matrix(rows)
    content = _parse(layout)
    refuse_listing_by_caption(layout.passed, content.values)
    return _with_note(content, layout.passed)


def _read_literal_or_table(text: str, dashes: dict[int, bool]) -> tuple[Content, list[Row]]:
    """The titles and labels of a table may have brackets too, as [1,] has in R's."""
    failure = None
    if literal := find_literal(text):
        try:
            return _read_literal(text, literal, dashes)
        except ReadError as error:
            if 2 * _count_digits(text[literal.start : literal.end]) > _count_digits(text):
                failure = error
    try:
        return _read_table(text, dashes)
    except ReadError as error:
        raise failure or error from None


def _count_digits(text: str) -> int:
    return sum(map(text.count, "0123456789"))


def _read_literal(
    text: str, literal: Literal, dashes: dict[int, bool]
) -> tuple[Content, list[Row]]:
    statement = read_statement(text, literal)
    layout, semicolons = literal_layout(text, literal, statement.is_array)
    check_no_fractions(dashes, layout.rows)
    check_no_divisor(dashes, statement.passed, 1 + text.count("\n", 0, literal.end))
    check_no_exponent(text[: literal.start], text[literal.start : literal.end])
    content = _parse(layout, semicolons)
    check_claims(statement, content.values)
    return content, [*statement.passed, *layout.passed]


def _read_table(text: str, dashes: dict[int, bool]) -> tuple[Content, list[Row]]:
    text, scale = take_scale(text)
    rows, separator = unwrap_columns(text) or split_rows(numbered(text))
    layout = find_matrix(rows)
    del rows  # their text would add to the peak of memory
    check_no_fractions(dashes, layout.rows)
    if scale:
        check_scale(scale, layout)
    return _parse(layout, separator == ";", scale.power if scale else 0), layout.passed


def _parse(layout: Layout, semicolons: bool = False, power: int = 0) -> Content:
    rows, n = layout.rows, len(layout.rows)
    check_shape((n, n))

    def locate(index: int) -> str:
        return f"line {rows[index // n].line}, cell {layout.offset + index % n + 1}"

    cells = with_decimal_points([cell for row in rows for cell in row.cells], locate, semicolons)
    content = parse_numbers(times_power_of_ten(cells, power, locate) if power else cells, locate)
    return content.arranged(lambda entries: entries.reshape(n, n))._replace(notes=layout.notes)


def _with_note(content: Content, passed: Iterable[Row]) -> Content:
    first_at = {row.line: row for row in reversed(list(passed))}
    if not (lines := sorted(first_at)):
        return content
    listed = [f"{quote(first_at[k].spelled().strip())} on line {k}" for k in lines[:_QUOTED_LINES]]
    if more := lines[_QUOTED_LINES:]:
        listed.append(f"and text on {len(more)} more, up to line {more[-1]}")
    note = f"read order {len(content.values)}, and passed over {', '.join(listed)}"
    return content._replace(notes=(note, *content.notes))
