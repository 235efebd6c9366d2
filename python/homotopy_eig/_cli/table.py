"""The table of eigenvalues and the summary below it."""

import itertools
import math
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from .._numerics.kinds import TIGHT, WIDE, counted, kinds_of, wide_radii
from .._types import Array
from .discs import PrintedDisc, printed_clusters, printed_disc
from .files.results import Report

_HEADINGS = "real", "imaginary", "radius", "certified", "cluster"
_SMALLEST_PLAIN = -4  # the exponent of ten down to which a number is written without one


def table(report: Report) -> Iterator[str]:
    """Lines whose every column is true of the discs as they are printed."""
    w, fields = report.result.eigenvalues, report.fields()
    certified, largest = 0, Decimal(0)
    for index in np.ndindex(w.shape[:-1]):
        parts = w, fields["eigenvalue_radius"], fields["least_modulus"]
        discs = list(map(printed_disc, *(part[index].tolist() for part in parts)))
        labels = printed_clusters(discs, fields["cluster"][index])
        simple = fields["certified"][index]
        # Every other eigenvalue lies in its own printed disc, and so not in one that is alone.
        alone = simple & (np.bincount(labels)[labels] == 1)
        certified += int(alone.sum())
        finite = itertools.compress(discs, np.isfinite(w[index]))
        largest = max([largest, *(disc.radius for disc in finite)])
        if index:
            yield f"matrix {list(index)}\n"
        columns = [
            _align([_number(disc.real) for disc in discs]),
            _align([_number(disc.imag) for disc in discs]),
            [_reach(disc) for disc in discs],
            np.where(alone, "yes", np.where(simple, "simple", "no")).tolist(),
            list(map(str, labels.tolist())),
        ]
        yield from _lines(columns)
        yield "\n"
    yield from _summary(report, certified, largest)


def summary(report: Report) -> Iterator[str]:
    """The summary alone, which is about the discs of the certificate."""
    fields = report.fields()
    radii = fields["eigenvalue_radius"][np.isfinite(report.result.eigenvalues)]
    largest = printed_disc(0, float(radii.max(initial=0))).radius
    return _summary(report, int(fields["certified"].sum()), largest)


def _summary(report: Report, certified: int, largest: Decimal) -> Iterator[str]:
    simple: Array = report.fields()["certified"]
    yield _what_was_read(report)
    w, radii = report.result.eigenvalues, report.fields()["eigenvalue_radius"]
    kinds = kinds_of(w, radii, simple)
    # Multiple eigenvalues with narrow discs are a success, which must not begin with "0 of".
    counts = {"certified": certified}
    counts["proved simple in discs that meet others"] = int(simple.sum()) - certified
    for kind in TIGHT, WIDE:
        count = int((kinds == kind).sum())
        counts[counted(kind, count).partition(" ")[2]] = count
    (what, count), *others = [item for item in counts.items() if item[1]] or [("certified", 0)]
    line = f"{count} of {simple.size} eigenvalues {what}"
    line += "".join(f", and {count} more {what}" for what, count in others)
    yield line + (f"; largest radius {_radius(largest)}.\n" if np.isfinite(w).any() else ".\n")
    yield from _not_finite(w, report.fields()["least_modulus"])
    regular = ~np.isnan(w).any(axis=-1)  # no accuracy helps a singular pencil
    if report.rtol is None and wide_radii(w[regular], radii[regular]).any():
        yield "Some radii are wide. --rtol 1e-15 asks for 15 proved digits.\n"
    if (rescued := np.asarray(report.result.info.rescued)).any():
        which = f" for {rescued.sum()} of {rescued.size} matrices" if rescued.ndim else ""
        yield f"LAPACK finished where the homotopy could not{which}; the proof is the same.\n"
    if report.input_rounded:
        yield "The input's numbers were rounded to the nearest doubles; the proof is about those.\n"


def _what_was_read(report: Report) -> str:
    *lead, n = report.result.eigenvalues.shape
    one, many = ("a pencil", "pencils") if report.is_pencil else ("a matrix", "matrices")
    count = math.prod(lead)
    return f"Read {one if count == 1 else f'{count} {many}'} of order {n}.\n"


def _not_finite(w: Array, least_modulus: Array) -> Iterator[str]:
    undefined = np.isnan(w)
    beyond = least_modulus[np.isinf(w) & ~undefined]
    if exact := np.isinf(beyond).sum():
        yield f"{_count(exact)} exactly infinite.\n"
    if (far := beyond[np.isfinite(beyond) & (beyond > 0)]).size:
        least = _radius(printed_disc(np.inf, np.inf, float(far.min())).beyond)
        yield f"{_count(far.size)} infinite or at least {least} in modulus.\n"
    if unproved := (beyond == 0).sum():
        yield f"{_count(unproved)} given as infinite, with no proved bound.\n"
    if undefined.any():
        yield f"{_count(undefined.sum())} undefined (nan): the pencil is singular, or nearly so.\n"


def _count(number: int) -> str:
    return "1 eigenvalue is" if number == 1 else f"{number} eigenvalues are"


def _reach(disc: PrintedDisc) -> str:
    if disc.beyond.is_infinite():
        return "exact"
    return f">={_radius(disc.beyond)}" if disc.beyond else _radius(disc.radius)


def _number(x: Decimal) -> str:
    if not x.is_finite():
        return str(float(x))
    plain = x.adjusted() >= _SMALLEST_PLAIN and int(x.as_tuple().exponent) <= 0
    return "0" if x == 0 else f"{x:f}" if plain else f"{x:e}"


def _radius(r: Decimal) -> str:
    return "inf" if r.is_infinite() else "0" if r == 0 else f"{r:.1e}"


def _align(numbers: list[str]) -> list[str]:
    """Puts the units under each other."""
    heads = [len(number.partition(".")[0].partition("e")[0]) for number in numbers]
    widest = max(heads, default=0)
    return [" " * (widest - head) + number for head, number in zip(heads, numbers, strict=True)]


def _lines(columns: list[list[str]]) -> Iterator[str]:
    columns = [[heading, *column] for heading, column in zip(_HEADINGS, columns, strict=True)]
    widths = [max(map(len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        yield "  ".join(map(str.ljust, row, widths)).rstrip() + "\n"
