"""MAT-files of all versions: which variable to read, and version 4 through SciPy."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..._types import Array
from . import limits
from .content import Content, ReadError, check_shape, decoding, is_square, quote
from .numbers import join_parts, parse_numbers
from .sparse import check_sparse_shape, checked_entries, densify
from .variables import Wanted, choose_variable

_COLLECTION = "Problem.A"  # where the SuiteSparse Matrix Collection keeps its matrices


class Variable(NamedTuple):
    """A variable or a field, with MATLAB's class and size. `load` is None unless it is numeric."""

    kind: str
    size: tuple[int, ...] = ()
    load: Callable[[], Content] | None = None
    is_sparse: bool = False

    @property
    def shape(self) -> tuple[int, ...] | None:
        """MATLAB counts the matrices of a stack on the last axes."""
        return (*self.size[2:], *self.size[:2]) if self.load else None


def check_depth(name: str) -> None:
    if name.count(".") > limits.NESTING:
        raise ReadError(f"{quote(name)}: structures may be nested {limits.NESTING} deep at most")


def read_variable(variables: Mapping[str, Variable], wanted: Wanted) -> Content:
    """The names of fields have a dot. They are considered where no variable is a matrix."""
    shapes = {name: variable.shape for name, variable in variables.items()}
    outer = {name: shape for name, shape in shapes.items() if "." not in name}
    free = [shape for name, shape in outer.items() if name != wanted.taken and shape]
    notes: tuple[str, ...]
    if wanted.name is None and any(is_square(shape) and shape[-1] > 1 for shape in free):
        name, notes = choose_variable(outer, wanted)
    elif wanted.name is None and _COLLECTION in shapes.keys() - {wanted.taken}:
        name, notes = _COLLECTION, (f"read the variable {quote(_COLLECTION)}",)
    else:
        name, notes = choose_variable(shapes, wanted)
    variable = variables[name]
    if variable.load is None:
        hint = "save the matrix by itself"
        if fields := [field for field in shapes if field.startswith(f"{name}.") and shapes[field]]:
            hint = f"name a field, such as {quote(fields[0])}"
        raise ReadError(f"{quote(name)} is of class {quote(variable.kind)}: {hint}")
    if variable.is_sparse:
        check_sparse_shape(variable.shape or (), wanted.sparse)
    else:
        check_shape(variable.shape or ())
    content = variable.load()._replace(notes=notes)
    return content if wanted.sparse or isinstance(content.values, np.ndarray) else densify(content)


def full_matrix(parts: list[Array], size: tuple[int, ...]) -> Content:
    """From the real part and perhaps the imaginary one, each in MATLAB's order of entries."""

    def arrange(entries: Array) -> Array:
        return np.moveaxis(entries.reshape(size, order="F"), (0, 1), (-2, -1))

    return _entries(parts).arranged(arrange)


def sparse_matrix(parts: list[Array], rows: Array, starts: Array, size: tuple[int, ...]) -> Content:
    """From compressed columns. There may be room for more entries than are used."""
    from scipy.sparse import csc_array

    used = slice(int(starts[-1]))
    entries = _entries([part[used] for part in parts]).values
    indices = rows[used].astype(np.int64), starts.astype(np.int64)
    return checked_entries(csc_array((entries, *indices), shape=(size[0], size[1])))


def _entries(parts: list[Array]) -> Content:
    parts = [part.astype(part.dtype.newbyteorder("=")).ravel() for part in parts]
    if len(parts) == 1:
        return Content(parts[0])
    if all(part.dtype.kind in "iu" for part in parts) and any(p.itemsize == 8 for p in parts):
        # No type of NumPy holds complex integers, so they are taken as if they were text.
        cells = [str(x) for pair in zip(*parts, strict=True) for x in pair]
        return join_parts(parse_numbers(cells, str))
    return Content(np.stack(parts, axis=-1, dtype=np.float64).view(np.complex128)[:, 0])


def read_version4(stream: Any, wanted: Wanted) -> Content:
    from scipy.io import loadmat, whosmat
    from scipy.io.matlab import matfile_version

    def load(name: str) -> Content:
        stream.seek(0)
        values = loadmat(stream, variable_names=[name])[name]
        return Content(values) if isinstance(values, np.ndarray) else checked_entries(values)

    with decoding("MAT-file"):
        if matfile_version(stream)[0] > 0:
            raise ValueError("its header is not whole")
        listed = whosmat(stream)
        variables = {
            name: Variable(
                kind,
                tuple(map(int, size)),
                None if kind == "char" else functools.partial(load, name),
                kind == "sparse",
            )
            for name, size, kind in listed
        }
        if len(variables) < len(listed):  # SciPy would load the first, and MATLAB the last
            raise ReadError("the file has two variables of the same name: save it anew")
        return read_variable(variables, wanted)
