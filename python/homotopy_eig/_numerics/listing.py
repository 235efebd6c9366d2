"""Eigenvalues to their proved digits, as lines of text or a table in HTML."""

import cmath
import html
import math
from collections.abc import Iterator
from decimal import MAX_PREC, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import NamedTuple

import numpy as np

from .._types import Array
from .kinds import NAMES

MOST_ROWS = 20  # a longer listing keeps only its ends, as many as NumPy's arrays do
_UNPROVED_DIGITS = 3  # of a value with an infinite radius
_EXACT = Context(MAX_PREC)  # for sums
_UPWARD, _DOWNWARD = Context(2, ROUND_CEILING), Context(2, ROUND_FLOOR)
_PLAIN_EXPONENTS = range(-4, 16)  # as in Python's floats


class Row(NamedTuple):
    place: str = "..."
    value: str = ""
    radius: str = ""
    kind: str = ""


def _rounded(x: np.floating, radius: float) -> Decimal:
    """It ends at the radius's first digit, or as soon as it tells its float from all others."""
    shortest = Decimal(np.format_float_scientific(x, trim="-"))
    if radius and (place := Decimal(radius).adjusted()) > int(shortest.as_tuple().exponent):
        return _EXACT.quantize(Decimal(float(x)), Decimal((0, (1,), place)))
    return shortest


def _number(x: Decimal) -> str:
    return "0" if not x else f"{x:f}" if x.adjusted() in _PLAIN_EXPONENTS else f"{x:e}"


def _disc(w: np.inexact, radius: float, beyond: float) -> tuple[str, str]:
    """The printed disc contains the proved one: its radius adds the rounding of the centre."""
    z = complex(w)
    if cmath.isnan(z):
        return "nan", ""
    if cmath.isinf(z):
        least = f"modulus >= {_DOWNWARD.plus(Decimal(beyond)):.1e}"
        return "inf", "exactly" if beyond == math.inf else least if beyond else "no bound"
    if not radius < math.inf:
        return f"{z if z.imag else z.real:.{_UNPROVED_DIGITS}g}", "+/- inf"
    real, imag = _rounded(w.real, radius), _rounded(w.imag, radius)
    reach = Decimal(radius)
    for shown, part in (real, z.real), (imag, z.imag):
        reach = _EXACT.add(reach, _EXACT.subtract(shown, Decimal(part)).copy_abs())
    text = _number(real) + (
        f"{'-' if imag < 0 else '+'}{_number(imag.copy_abs())}j" if imag else ""
    )
    return text, f"+/- {_UPWARD.plus(reach):.1e}" if reach else "exactly"


def _places(shape: tuple[int, ...]) -> Iterator[tuple[int, ...] | None]:
    """None stands for those that are left out."""
    size, ends = math.prod(shape), max(min(np.get_printoptions()["edgeitems"], MOST_ROWS // 2), 0)
    for k in range(size) if size <= MOST_ROWS else [*range(ends), -1, *range(size - ends, size)]:
        yield None if k < 0 else tuple(map(int, np.unravel_index(k, shape)))


def proved_rows(w: Array, radius: Array, beyond: Array, kinds: Array) -> list[Row]:
    def row(at: tuple[int, ...]) -> Row:
        disc = _disc(w[at], float(radius[at]), float(beyond[at]))
        return Row(str(list(at)), *disc, NAMES[kinds[at]])

    return [Row() if at is None else row(at) for at in _places(w.shape)]


def bare_rows(w: Array) -> list[Row]:
    """No digit is proved, so they have as many as NumPy shows."""

    def row(at: tuple[int, ...]) -> Row:
        z = complex(w[at])
        return Row(
            str(list(at)), f"{z if z.imag else z.real:.{np.get_printoptions()['precision']}g}"
        )

    return [Row() if at is None else row(at) for at in _places(w.shape)]


def as_text(title: str, rows: list[Row]) -> str:
    rows = [
        row._replace(value=row.value if row.value[:1] == "-" else f" {row.value}") for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  " + "  ".join(map(str.ljust, row, widths)) for row in rows)
    return "\n".join([title, *map(str.rstrip, lines)])


def as_html(title: str, rows: list[Row]) -> str:
    def line(tag: str, row: Row) -> str:
        cells = (html.escape(cell).replace("+/-", "&plusmn;") for cell in row)
        return (
            "<tr>"
            + "".join(f'<{tag} style="text-align: left">{x}</{tag}>' for x in cells)
            + "</tr>"
        )

    heading = line(
        "th", Row("", "eigenvalue", *(("radius", "proof") if rows and rows[0].kind else ()))
    )
    body = "".join(line("td", row) for row in rows)
    table = f"<table><thead>{heading}</thead><tbody>{body}</tbody></table>" if rows else ""
    return f"<div><code>{html.escape(title)}</code>{table}</div>"
