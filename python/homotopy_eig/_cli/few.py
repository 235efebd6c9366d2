"""--count and --interval: a few eigenvalues of a Hermitian problem, which stays sparse."""

import argparse
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np
import scipy.sparse

from .._api.eigsh import solve_pencil
from .._api.sparse_input import as_request, as_settings
from .._numerics.rounding import UNIT_ROUNDOFF, underflow_unit, up
from .._result import EigResult
from .._sparse.hermitian import Hermitian, NotHermitianError, as_hermitian
from .._sparse.pencil import scaled_pencil
from .._system.threads import limit_blas
from .discs import printed_disc
from .files.content import Content, ReadError, describe_shape
from .files.results import Report

_HEADINGS = "index", "eigenvalue", "radius", "simple"


def as_sparse_operand(content: Content) -> Hermitian:
    """A decimal is within u times its nearest double, or within a unit of underflow."""
    values: Any = content.values
    decimals = content.decimals
    if values.ndim != 2 or not values.shape[0]:
        shape = describe_shape(values.shape)
        raise ReadError(f"--count and --interval take one matrix, but the array is {shape}")
    error = None
    if decimals is not None:
        parts = decimals.arrange(up(UNIT_ROUNDOFF * abs(decimals.nearest), underflow_unit()))
        if isinstance(values, np.ndarray):
            places = np.nonzero((values != 0) | (parts != 0))
            values = scipy.sparse.coo_array((values[places], places), shape=values.shape)
        parts = parts[places] if isinstance(parts, np.ndarray) else parts.data
        error = up(abs(parts.real) + abs(parts.imag), floor=0)
    try:
        return as_hermitian(values, "the matrix", error)
    except NotHermitianError as failure:
        i, j = (place + 1 for place in failure.place)
        raise ReadError(
            f"--count and --interval need a Hermitian matrix, but row {i}, column {j} is not the "
            f"conjugate of row {j}, column {i}. Without them, all eigenvalues are found"
        ) from None


def solve_few(a: Hermitian, b: Hermitian | None, arguments: argparse.Namespace) -> EigResult:
    pencil, which = scaled_pencil(a, b), arguments.which or "LM"
    request = as_request(
        pencil, arguments.count, which, arguments.sigma, "normal", arguments.interval
    )
    with limit_blas(arguments.workers):
        result = solve_pencil(pencil, request, as_settings(pencil), arguments.backend)
    # The output formats have complex numbers.
    w, v = result.eigenvalues.astype(complex), result.eigenvectors.astype(complex)
    assert result.certificate is not None
    result.certificate.basis = v
    return EigResult(w, v, None, result.certificate, result.info)


def few_table(report: Report) -> Iterator[str]:
    fields = report.fields()
    parts = report.result.eigenvalues.tolist(), fields["eigenvalue_radius"].tolist()
    discs = list(map(printed_disc, *parts))
    columns = report.indices().tolist(), discs, fields["certified"]
    rows = [
        (str(index), f"{disc.real:g}", _radius(disc.radius), "yes" if is_simple else "unproved")
        for index, disc, is_simple in zip(*columns, strict=True)
    ]
    widths = [max(map(len, column)) for column in zip(_HEADINGS, *rows, strict=True)]
    for row in _HEADINGS, *rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip() + "\n"
    yield "\n"
    yield from _summary(report, max((disc.radius for disc in discs), default=Decimal(0)))


def few_summary(report: Report) -> Iterator[str]:
    largest = float(report.fields()["eigenvalue_radius"].max(initial=0))
    return _summary(report, printed_disc(0, largest).radius)


def _summary(report: Report, largest: Decimal) -> Iterator[str]:
    order, count = report.result.eigenvectors.shape
    yield f"Read a Hermitian {'pencil' if report.is_pencil else 'matrix'} of order {order}.\n"
    is_complete = (report.indices() >= 0).all() and (count or report.result.info.stopped == "goal")
    line = f"{count} eigenvalue{'s' * (count != 1)}, and "
    line += "none is missing" if is_complete else "no proof that none is missing"
    yield line + (f"; largest radius {_radius(largest)}.\n" if count else ".\n")
    if report.input_rounded:
        yield "The proof is about the doubles nearest to the input's numbers.\n"


def _radius(radius: Decimal) -> str:
    return f"{radius:.1e}" if radius.is_finite() and radius else str(float(radius))
