"""The result as JSON, CSV and .npz.

Files of every version must stay readable. A version may gain fields; it changes when a field is
dropped or takes another meaning.
"""

import json
import math
from collections.abc import Callable
from typing import IO, Any, NamedTuple

import numpy as np

from ..._result import EigResult
from ..._types import Array

FORMAT_VERSION = 1
# The fields of the certificate that have one entry for each eigenvalue.
FIELDS = (
    "eigenvalue_radius",
    "cluster",
    "certified",
    "eigenvector_radius",
    "condition",
    "approximate_eigenpair",
    "basis_radius",
    "least_modulus",
)


class Report(NamedTuple):
    """A certified result, whether its matrix is only the nearest to the file's, and --rtol."""

    result: EigResult
    input_rounded: bool
    rtol: float | None
    is_pencil: bool = False
    is_few: bool = False  # a part of a Hermitian spectrum

    def fields(self) -> dict[str, Array]:
        return {name: getattr(self.result.certificate, name) for name in FIELDS}

    def indices(self) -> Array:
        assert self.result.certificate is not None
        return np.asarray(self.result.certificate.indices)

    def of_few(self) -> dict[str, Array]:
        return {"indices": self.indices()} if self.is_few else {}


def _record(report: Report) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "input_rounded": report.input_rounded,
        "rescued": report.result.info.rescued,
        "rounds": report.result.info.rounds,
        "eigenvalues": report.result.eigenvalues,
        **report.fields(),
        **report.of_few(),
    }


def json_text(report: Report) -> str:
    """One line for each field."""
    lines = [
        f'  "{name}": {json.dumps(_json_value(np.asarray(value)), allow_nan=False)}'
        for name, value in _record(report).items()
    ]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _json_value(array: Array) -> Any:
    """JSON has no infinity or NaN. They become strings, as null counts as small in JavaScript."""
    if array.dtype.kind == "c":
        array = np.stack([array.real, array.imag], axis=-1)
    if array.dtype.kind != "f":
        return array.tolist()
    boxed, special = array.astype(object), ~np.isfinite(array)
    boxed[special] = [json.dumps(x) for x in boxed[special]]
    return boxed.tolist()


def write_json(report: Report, stream: IO[bytes]) -> None:
    stream.write(json_text(report).encode())


def write_npz(report: Report, stream: IO[bytes]) -> None:
    certificate = report.result.certificate
    assert certificate is not None
    np.savez(
        stream, **_record(report), eigenvectors=report.result.eigenvectors, basis=certificate.basis
    )


def write_csv(report: Report, stream: IO[bytes]) -> None:
    """One row for each eigenvalue. What holds for all is repeated, so that the table is plain."""
    w = report.result.eigenvalues
    lead, info, fields = w.shape[:-1], report.result.info, report.fields()
    least_modulus = fields.pop("least_modulus")  # the columns of release 0.1 keep their places
    columns: dict[str, Any] = {
        "real": w.real,
        "imag": w.imag,
        **fields,
        "matrix": np.arange(math.prod(lead)).reshape(*lead, 1),
        "rescued": np.asarray(info.rescued)[..., None],
        "input_rounded": report.input_rounded,
        "format_version": FORMAT_VERSION,
        "least_modulus": least_modulus,
        "rounds": np.asarray(info.rounds)[..., None],
        **report.of_few(),
    }
    stream.write(",".join(columns).encode() + b"\n")
    values = [np.broadcast_to(column, w.shape).ravel().tolist() for column in columns.values()]
    for row in zip(*values, strict=True):
        stream.write(",".join(map(repr, row)).lower().encode() + b"\n")


WRITERS: dict[str, Callable[[Report, IO[bytes]], None]] = {
    ".npz": write_npz,
    ".csv": write_csv,
    ".json": write_json,
}
