"""Opens the input, undoes its compression and picks the reader by its first bytes."""

import contextlib
import importlib
import io
import os
import re
import stat
import sys
from pathlib import PurePath
from typing import IO

import numpy as np

from ..._types import Array
from .characters import chunks, decode_start, open_text, read_text
from .content import Content, ReadError, decoding, refuse_variable
from .matlab import read_mat
from .matrix_market import has_banner, read_matrix_market
from .numpy_files import read_npy, read_npz
from .text import read_table

_START = 4096  # bytes that are enough to tell the formats apart
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh[1-9]1AY": "bz2", b"\xfd7zXZ\0": "lzma"}
_REFUSED = {
    b"\x80[\x02-\x05]": "a pickle, which could run code and is never loaded: use numpy.save",
    b"(?s)\x89HDF|MATLAB 7.3|.{124}\0\2IM": "HDF5, which is not read: in MATLAB, save with -v7",
    b"Octave-1-": "in Octave's binary format, which is not read: save with -v7",
    b"\xd0\xcf\x11\xe0": "a workbook, which is not read: save the sheet as CSV",
    b"(?s).{257}ustar": "a tar archive: unpack it first",
}


def read_matrix(path: str, variable: str | None = None) -> Content:
    """A finite square matrix or stack from a file, or from standard input if `path` is "-"."""
    with contextlib.ExitStack() as stack:
        try:
            stream = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            stream = _seekable(stream)
            start = _peek(stream)
        except OSError as error:
            raise ReadError(error.strerror or str(error)) from None
        kind = "file"
        for magic, module in _COMPRESSIONS.items():
            if re.match(magic, start):
                kind = "compressed file"
                with decoding(kind):
                    stream = stack.enter_context(importlib.import_module(module).open(stream))
        suffix = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", path.lower())).suffix
        content = _read_stream(stream, kind, suffix, variable)
    return content._replace(values=_widen(_finite(content.values)))


def _seekable(stream: IO[bytes]) -> IO[bytes]:
    with contextlib.suppress(io.UnsupportedOperation):
        if stat.S_ISREG(os.fstat(stream.fileno()).st_mode) and stream.tell() == 0:
            return stream
    return io.BytesIO(b"".join(chunks(stream)))


def _peek(stream: IO[bytes]) -> bytes:
    start = stream.read(_START)
    stream.seek(0)
    return start


def _read_stream(stream: IO[bytes], kind: str, suffix: str, variable: str | None) -> Content:
    with decoding(kind):
        start = _peek(stream)
    if not start:
        raise ReadError("the input is empty")
    for magic, what in _REFUSED.items():
        if re.match(magic, start):
            raise ReadError(f"this is {what}")
    if start.startswith(b"\x93NUMPY"):
        refuse_variable(variable)
        return read_npy(stream)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_npz(stream, variable)
    text = decode_start(start)
    # Version 4 of the MAT-file has no mark of its own.
    if start[124:128] in (b"\0\1IM", b"\1\0MI") or (text is None and suffix == ".mat"):
        return read_mat(stream, variable)
    if start.startswith(b"MATLAB 5.0 MAT-file") or (text is None and suffix in (".npy", ".npz")):
        raise ReadError("the file is damaged or cut short: its header is not whole")
    if text is None:
        raise ReadError("this is not text, Matrix Market, .npy, .npz or .mat")
    with open_text(stream, start) as characters:
        if has_banner(text) or suffix == ".mtx":
            refuse_variable(variable)
            return read_matrix_market(characters)
        return read_table(read_text(characters), variable)


def _finite(values: Array) -> Array:
    if not (finite := np.isfinite(values)).all():
        index = np.unravel_index(finite.argmin(), values.shape)
        place = f"row {index[-2] + 1}, column {index[-1] + 1}"
        if values.ndim > 2:
            place += f" of matrix {list(map(int, index[:-2]))}"
        raise ReadError(f"the matrix must be finite, but {place} is {values[index]}")
    return values


def _widen(values: Array) -> Array:
    """Short types become doubles, which is exact. The solver accounts for the longer ones."""
    if values.dtype.kind in "iu" and values.itemsize == 8:
        return values
    return values.astype(np.promote_types(values.dtype, np.float64), copy=False)
