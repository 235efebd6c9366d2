"""MAT-files of version 7.3, which are HDF5 with the axes of every array reversed."""

from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from ..._types import Array
from .content import Content, decoding, optional_library
from .matlab import Variable, check_depth, full_matrix, read_variable, sparse_matrix
from .room import require_room
from .variables import Wanted

_NUMERIC = {"double", "single", "logical"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


def read_hdf5(stream: IO[bytes], wanted: Wanted) -> Content:
    h5py = optional_library("h5py", "a MAT-file of version 7.3", "in MATLAB save with -v7")

    def walk(group: Any, prefix: str, seen: set[Any]) -> Iterator[tuple[str, Variable]]:
        for name in group:
            # MATLAB keeps the contents of cells and objects under #, and makes no links.
            if name.startswith("#") or not isinstance(group.get(name, getlink=True), h5py.HardLink):
                continue
            check_depth(prefix + name)
            variable = _describe(node := group[name])
            yield prefix + name, variable
            if variable.kind == "struct" and isinstance(node, h5py.Group) and node not in seen:
                seen.add(node)
                yield from walk(node, f"{prefix}{name}.", seen)

    with decoding("MAT-file"), h5py.File(stream, "r") as file:
        return read_variable(dict(walk(file, "", set())), wanted)


def _describe(node: Any) -> Variable:
    kind = node.attrs.get("MATLAB_class", "unknown")
    kind = kind.decode("ascii", "replace") if isinstance(kind, bytes) else str(kind)
    if kind not in _NUMERIC:
        return Variable(kind)
    if "MATLAB_sparse" in node.attrs:
        size = int(node.attrs["MATLAB_sparse"]), node["jc"].size - 1
        return Variable(kind, size, lambda: _sparse(node, size), is_sparse=True)
    if node.attrs.get("MATLAB_empty"):  # its data are its size
        empty = tuple(map(int, _array(node).ravel()))
        return Variable(kind, empty, lambda: full_matrix([np.zeros(0)], empty))
    return Variable(kind, node.shape[::-1], lambda: full_matrix(_parts(node), node.shape[::-1]))


def _sparse(group: Any, size: tuple[int, ...]) -> Content:
    starts = _array(group["jc"]).ravel()
    if "data" not in group:  # all entries are zero
        return sparse_matrix([np.zeros(0)], np.zeros(0), starts, size)
    return sparse_matrix(_parts(group["data"]), _array(group["ir"]).ravel(), starts, size)


def _parts(dataset: Any) -> list[Array]:
    values = _array(dataset)
    parts = [values["real"], values["imag"]] if values.dtype.names else [values]
    if any(part.dtype.kind not in "biuf" for part in parts):
        raise ValueError("a numeric variable holds no numbers")
    return parts


def _array(dataset: Any) -> Array:
    if dataset.external or dataset.is_virtual:
        raise ValueError("its numbers are in another file")
    require_room(dataset.nbytes)
    return np.asarray(dataset[()])
