"""Opens the input, undoes its compression and picks the reader by its first bytes."""

import contextlib
import importlib
import io
import os
import re
import stat
import sys
import tarfile
import zipfile
from collections.abc import Callable, Collection, Iterator
from pathlib import PurePath
from typing import IO

import numpy as np

from ..._types import AnyArray
from . import harwell_boeing
from .archive import choose_member, is_litter, is_prose, uncompressed_name
from .characters import chunks, decode_start, open_text, read_bytes, read_text
from .content import Content, ReadError, decoding, quote
from .free_text.octave import has_variables, read_octave
from .free_text.read import read_free_text
from .matlab import read_version4
from .matlab_hdf5 import read_hdf5
from .matlab_tagged import read_tagged
from .matrix_market import has_banner, read_matrix_market
from .numpy_files import read_npy, read_npz
from .room import check_length
from .variables import Wanted, refuse_variable
from .workbook import read_workbook

_START = 4096  # bytes that are enough to tell the formats apart
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh[1-9]1AY": "bz2", b"\xfd7zXZ\0": "lzma"}
_DATA = re.compile(r"\.(csv|tsv|dat|mtx|mat|npz|xlsx|zip)$", re.IGNORECASE)
_REFUSED = {
    b"\x80[\x02-\x05]": "a pickle, which could run code and is never loaded: use numpy.save",
    b"\x89HDF": "HDF5 but no MAT-file, and is not read: use numpy.save, or Octave's save -v7",
    b"Octave-1-": "in Octave's binary format, which is not read: save with -v7",
    b"\xd0\xcf\x11\xe0": "an old or encrypted workbook, which is not read: save it as .xlsx or CSV",
}
_MAT_READERS = {
    b"\0\1IM": read_tagged,
    b"\1\0MI": read_tagged,
    b"\0\2IM": read_hdf5,
    b"\2\0MI": read_hdf5,
}


@contextlib.contextmanager
def open_input(path: str) -> Iterator[Callable[[Wanted], Content]]:
    """Gives a function that reads a finite square matrix or stack. "-" is standard input."""
    with contextlib.ExitStack() as stack:
        try:
            stream = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            stream = _seekable(stream)
        except OSError as error:
            raise ReadError(error.strerror or str(error)) from None

        def read(wanted: Wanted) -> Content:
            content = _read_file(stream, path, wanted, packed=False)
            values = _finite(content.values)
            return content if wanted.sparse else content._replace(values=_widen(values))

        yield read


def _seekable(stream: IO[bytes]) -> IO[bytes]:
    with contextlib.suppress(io.UnsupportedOperation):
        if stat.S_ISREG(os.fstat(stream.fileno()).st_mode) and stream.tell() == 0:
            return stream
    return read_bytes(stream)


def _peek(stream: IO[bytes], kind: str) -> bytes:
    with decoding(kind):
        stream.seek(0)
        start = stream.read(_START)
        stream.seek(0)
    return start


def _read_file(stream: IO[bytes], name: str, wanted: Wanted, packed: bool) -> Content:
    """`packed` tells that the file is in an archive."""
    suffix = PurePath(uncompressed_name(name).lower()).suffix
    start = _peek(stream, "file")
    with contextlib.ExitStack() as stack:
        if module := next(
            (m for magic, m in _COMPRESSIONS.items() if re.match(magic, start)), None
        ):
            with decoding("compressed file"):
                stream = stack.enter_context(importlib.import_module(module).open(stream))
            start = _peek(stream, "compressed file")
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return _read_zip(stream, wanted, packed)
        if re.match(b"(?s).{257}ustar(\0| +\0)", start):
            return _read_tar(stream, wanted, packed)
        return _read_format(stream, start, suffix, wanted)


def _read_zip(stream: IO[bytes], wanted: Wanted, packed: bool) -> Content:
    with decoding("zip archive"), zipfile.ZipFile(stream) as archive:
        members = [member.filename for member in archive.infolist() if not member.is_dir()]
        if "mimetype" in members or "xl/workbook.bin" in members:
            raise ReadError("this kind of workbook is not read: save it as .xlsx or CSV")
        if "[Content_Types].xml" in members:
            return read_workbook(stream, wanted)
        members = [member for member in members if not is_litter(member)]
        if len(set(members)) < len(members):
            raise ReadError("the archive has two files of the same name")
        if not members or _is_npz(members, archive.open):
            return read_npz(stream, wanted)
        return _read_member(members, archive.open, wanted, packed)


def _is_npz(members: list[str], extract: Callable[[str], IO[bytes]]) -> bool:
    """Whether there are arrays of NumPy, and no other file that may hold a matrix."""

    def may_hold_matrix(name: str) -> bool:
        if _DATA.search(uncompressed_name(name)):
            return True
        try:
            with extract(name) as stream:
                return _read_file(stream, name, Wanted(), packed=True).values.size > 1
        except ReadError:
            return False

    others = [name for name in members if not name.endswith(".npy")]
    return len(others) < len(members) and not any(
        may_hold_matrix(name) for name in others if not is_prose(name)
    )


def _read_tar(stream: IO[bytes], wanted: Wanted, packed: bool) -> Content:
    with decoding("tar archive"), tarfile.open(fileobj=stream, mode="r:") as archive:
        members = {member.name for member in archive if member.isfile()}
        for _ in chunks(stream):  # the checksum of a compressed stream is at its end
            pass
        return _read_member(sorted(members), archive.extractfile, wanted, packed)


def _read_member(
    members: Collection[str],
    extract: Callable[[str], IO[bytes] | None],
    wanted: Wanted,
    packed: bool,
) -> Content:
    if packed:
        raise ReadError("this is an archive within an archive: unpack it first")
    name, inner = choose_member(members, wanted)
    try:
        with extract(name) or io.BytesIO() as stream:
            content = _read_file(stream, name, inner, packed=True)
    except ReadError as error:
        raise ReadError(f"{quote(name)}: {error}") from None
    chosen = len(members) > 1 and inner.name == wanted.name
    return content._replace(notes=(f"read the file {quote(name)}",) * chosen + content.notes)


def _read_format(stream: IO[bytes], start: bytes, suffix: str, wanted: Wanted) -> Content:
    if not start:
        raise ReadError("the input is empty")
    for magic, what in _REFUSED.items():
        if re.match(magic, start):
            raise ReadError(f"this is {what}")
    if start.startswith(b"\x93NUMPY"):
        refuse_variable(wanted)
        return read_npy(stream)
    if reader := _MAT_READERS.get(start[124:128]):
        return reader(stream, wanted)
    text = decode_start(start)
    if re.match(rb"MATLAB \d\.\d MAT-file", start) or (text is None and suffix in (".npy", ".npz")):
        raise ReadError("the file is damaged or cut short: its header is not whole")
    if text is None and suffix == ".mat":  # version 4 has no mark of its own
        return read_version4(stream, wanted)
    if text is None:
        raise ReadError("this is not text (it has control characters), nor a known binary format")
    if isinstance(stream, io.BufferedReader):  # not compressed, so that its size is known
        check_length(stream.seek(0, io.SEEK_END))
        stream.seek(0)
    with open_text(stream, start) as characters:
        if has_banner(text) or suffix == ".mtx":
            refuse_variable(wanted)
            return read_matrix_market(characters, wanted.sparse)
        if harwell_boeing.has_header(text) or harwell_boeing.SUFFIX.fullmatch(suffix):
            refuse_variable(wanted)
            return harwell_boeing.read_harwell_boeing(characters, wanted.sparse)
        text = read_text(characters, table=True)
    if has_variables(text):
        return read_octave(text, wanted)
    refuse_variable(wanted)
    return read_free_text(text)


def _finite(values: AnyArray) -> AnyArray:
    is_dense = isinstance(values, np.ndarray)
    entries = values if is_dense else values.data
    if not (finite := np.isfinite(entries)).all():
        first = np.unravel_index(finite.argmin(), entries.shape)
        index = first if is_dense else (values.row[first], values.col[first])
        place = f"row {index[-2] + 1}, column {index[-1] + 1}"
        if values.ndim > 2:
            place += f" of matrix {list(map(int, index[:-2]))}"
        raise ReadError(f"the matrix must be finite, but {place} is {entries[first]}")
    return values


def _widen(values: AnyArray) -> AnyArray:
    """Short types become doubles, which is exact. The solver accounts for the longer ones."""
    if values.dtype.kind in "iu" and values.itemsize == 8:
        return values
    return values.astype(np.promote_types(values.dtype, np.float64), copy=False)
