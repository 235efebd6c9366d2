"""The result as JSON, CSV and .npz.

A file is written whole or not at all, and its path is checked before the work starts. If writing
fails even so, the result is printed.

The three formats are at version 1, and files of every version must stay readable. Later releases
may add fields, and CSV columns at the right. The version changes if a field is dropped or takes
another meaning. `tests/formats/version1` holds a sample of each.

- `format_version` is 1.
- `input_rounded` is true if `--doubles` changed the matrix, so that the proof is about the
  rounded one.
- `rescued`, one for each matrix, is true where LAPACK finished what the homotopy could not.
- `rounds`, one for each matrix, counts the passes of the homotopy. Files of release 0.1 lack
  this field and `least_modulus`.
- `eigenvalues`, of shape `(..., n)`, are in the order of the table.
- `eigenvalue_radius`, `cluster`, `certified`, `eigenvector_radius`, `condition`,
  `approximate_eigenpair`, `basis_radius` and `least_modulus`, of that shape, are the fields of
  the `Certificate`.
- `eigenvectors` and `basis`, of shape `(..., n, n)`, are in columns. Only .npz has them.
- `indices`, of shape `(k,)`, comes only with `--count` or `--interval`, and is the last column
  of CSV. The other fields then have k values or columns too.

The formats spell them thus:

- **JSON** has each eigenvalue as `[re, im]`, and what is not finite as the strings `"Infinity"`,
  `"-Infinity"` and `"NaN"`.
- **CSV** has a header and one row for each eigenvalue, with the columns `real` and `imag`, the
  certificate's fields up to `basis_radius`, `matrix` (the place in a flattened stack, from 0),
  `rescued`, `input_rounded`, `format_version`, `least_modulus` and `rounds`. It spells `true`,
  `false`, `inf` and `nan`.
- **.npz** opens with `numpy.load`, and holds no pickles.

A number in JSON or CSV is the shortest spelling of a double, and the certificate is about that
double. Read it with a parser that rounds correctly, such as Python's `float`, or pandas with
`float_precision="round_trip"`.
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
