"""MAT-files of versions 4 to 7."""

import struct
import zlib
from typing import Any

import numpy as np

from .content import Content, ReadError, check_shape, choose_variable, decoding, quote
from .rounding import complex_error, half_ulp
from .sparse import densify

_NUMERIC = ("double", "single", "sparse", "logical", "int", "uint")
# Of versions 5 to 7: the bytes before the first variable, and the types of data elements.
_HEADER, _TAG = 128, 8
_COMPRESSED, _PLAIN_TYPES = 15, {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16}


def read_mat(stream: Any, variable: str | None) -> Content:
    from scipy.io import loadmat, whosmat
    from scipy.io.matlab import matfile_version, varmats_from_mat

    with decoding("MAT-file"):
        listed = {name: (size, kind) for name, size, kind in whosmat(stream)}
        listed.pop("__function_workspace__", None)
        # MATLAB counts the matrices of a stack on the last axes.
        shapes = {
            name: tuple(map(int, (*size[2:], *size[:2]))) if kind.startswith(_NUMERIC) else None
            for name, (size, kind) in listed.items()
        }
        name, notes = choose_variable(shapes, variable)
        kind = listed[name][1]
        if (shape := shapes[name]) is None:
            raise ReadError(f"{quote(name)} is of class {kind}: save the matrix by itself")
        check_shape(shape)
        if tagged := matfile_version(stream)[0] > 0:
            stream = dict(varmats_from_mat(stream))[name]
            _check_tags(stream.getvalue())
        stream.seek(0)
        values = loadmat(stream, variable_names=[name])[name]
        if isinstance(values, str):  # SciPy's report of a variable that it could not read
            raise ValueError(values)
        if not isinstance(values, np.ndarray):
            return densify(values)._replace(notes=notes)
        values = np.moveaxis(values, (0, 1), (-2, -1))
        # SciPy makes complex64 of a real part that is stored in four bytes, as large integers are.
        if values.dtype == np.complex64 and kind != "single" and tagged:
            raise ReadError(
                f"{quote(name)} would be read in single precision: save it as double with -v4"
            )
    if kind.endswith("int64") and values.dtype.kind == "c" and (abs(values) >= 2.0**53).any():
        return Content(values, complex_error(half_ulp(values.real), half_ulp(values.imag)), notes)
    return Content(values, notes=notes)


def _check_tags(data: bytes) -> None:
    """Of a file with one numeric variable. SciPy crashes on an element of an unknown type."""
    tag = struct.Struct("<II" if data[_HEADER - 2 : _HEADER] == b"IM" else ">II")
    place = _HEADER + _TAG
    if tag.unpack_from(data, _HEADER)[0] == _COMPRESSED:
        data, place = zlib.decompress(data[place:]), _TAG
    while place < len(data):
        kind, size = tag.unpack_from(data, place)
        if kind >> 16:  # a small element, whose size and data are within its tag
            kind, size = kind & 0xFFFF, 0
        if kind not in _PLAIN_TYPES:
            raise ValueError(f"an element has the unknown type {kind}")
        place += _TAG + size + -size % _TAG
