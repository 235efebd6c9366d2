"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is ever unpickled."""

import math
import zipfile
from types import SimpleNamespace
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from ..._types import Array
from .archive import is_litter
from .content import Content, ReadError, check_shape, decoding
from .room import require_room
from .sparse import check_sparse_shape, checked_entries, densify
from .variables import Wanted, choose_variable, refuse_variable

_SPARSE_NAMES = {"format", "shape", "data"}


def read_npy(stream: IO[bytes]) -> Content:
    with decoding(".npy file"):
        return Content(_read_array(stream))


def read_npz(stream: IO[bytes], wanted: Wanted) -> Content:
    with decoding(".npz file"), zipfile.ZipFile(stream) as archive:
        members = archive.namelist()
        headers = {}
        for member in members:
            if member.endswith(".npy") and not is_litter(member):
                with archive.open(member) as part:
                    headers[member.removesuffix(".npy")] = _read_header(part)
        if headers.keys() >= _SPARSE_NAMES and headers.keys() & {
            "indptr",
            "row",
            "coords",
            "offsets",
        }:
            refuse_variable(wanted)
            require_room(sum(math.prod(s) * dtype.itemsize for s, dtype in headers.values()))
            return _read_sparse(stream, wanted.sparse)
        shapes = {name: s if _is_numeric(dtype) else None for name, (s, dtype) in headers.items()}
        name, notes = choose_variable(shapes, wanted)
        with archive.open(name + ".npy") as part:
            return Content(_read_array(part), notes=notes)


def _is_numeric(dtype: np.dtype[Any]) -> bool:
    return dtype.kind in "biufc"


def _read_header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    """Version 3 differs from version 2 only in the encoding of field names."""
    major, _ = npy.read_magic(stream)
    shape, _, dtype = (npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0)(
        stream
    )
    return shape, dtype


def _read_array(stream: IO[bytes]) -> Array:
    shape, dtype = _read_header(stream)
    if dtype.hasobject:
        raise ReadError(
            "the array holds pickled objects, which could run code and are never loaded"
        )
    if not _is_numeric(dtype):
        raise ReadError(f"the array must hold numbers, but its type is {dtype.name}")
    check_shape(shape)
    stream.seek(0)
    # NumPy would take a member of a tar archive for a file of the system.
    reader: Any = SimpleNamespace(read=stream.read)
    values: Array = npy.read_array(reader, allow_pickle=False)
    if stream.read(1):  # reaching the end also tests the checksum of a compressed stream
        raise ReadError("more data follow the array that the header describes")
    return values


def _read_sparse(stream: IO[bytes], sparse: bool) -> Content:
    from scipy.sparse import load_npz

    stream.seek(0)
    matrix = load_npz(stream)
    check_sparse_shape(matrix.shape, sparse)
    return checked_entries(matrix) if sparse else densify(checked_entries(matrix))
