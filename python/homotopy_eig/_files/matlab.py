"""MAT-files of versions 4 to 7."""

from typing import Any

import numpy as np

from .content import Content, ReadError, check_shape, choose_variable, decoding, quote
from .sparse import densify

_NUMERIC = ("double", "single", "sparse", "logical", "int", "uint")


def read_mat(stream: Any, variable: str | None) -> Content:
    from scipy.io import loadmat, whosmat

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
        stream.seek(0)
        values = loadmat(stream, variable_names=[name])[name]
        if isinstance(values, str):  # SciPy's report of a variable that it could not read
            raise ValueError(values)
        if not isinstance(values, np.ndarray):
            return densify(values)._replace(notes=notes)
        values = np.moveaxis(values, (0, 1), (-2, -1))
    if kind.endswith("int64") and values.dtype.kind == "c" and (abs(values) >= 2.0**53).any():
        return Content(values, True, (*notes, "complex 64-bit integers are rounded to doubles"))
    return Content(values, notes=notes)
