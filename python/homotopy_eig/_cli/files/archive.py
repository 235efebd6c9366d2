"""Finds the matrix among the files of a tar or zip archive. Nothing is unpacked to disk."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath

from .content import ReadError, quote
from .variables import Wanted, list_briefly

_PROSE = re.compile(r"(readme|licen[cs]e|copying|notice)\b.*|.*\.(md|pdf|html?)", re.IGNORECASE)


def choose_member(members: Collection[str], wanted: Wanted) -> tuple[str, Wanted]:
    """The file to read, and what is then wanted of it. A name is that of a file if one has it."""
    # Names with a dot in front are what file managers leave.
    paths = {name: PurePosixPath(name) for name in members}
    paths = {name: path for name, path in paths.items() if not path.name.startswith(".")}
    listing = list_briefly(map(quote, paths))
    if found := _named(paths, wanted.name):
        inner = Wanted(option=wanted.option)
    else:
        inner, taken = wanted, _named(paths, wanted.taken)
        found = [
            n for n, path in paths.items() if n not in taken and not _PROSE.fullmatch(path.name)
        ]
        # The SuiteSparse collection ships name/name.mtx, and beside it name/name_b.mtx and more.
        found = [n for n in found if _stem(paths[n]) == paths[n].parent.name] or found
    if not found:
        raise ReadError(f"the archive has no file with a matrix: it holds {listing}")
    if len(found) > 1:
        raise ReadError(f"choose a file with {wanted.option} NAME: the archive holds {listing}")
    return found[0], inner


def _named(paths: dict[str, PurePosixPath], name: str | None) -> list[str]:
    if name in paths:
        return [name]
    return [member for member, path in paths.items() if name in (path.name, _stem(path))]


def _stem(path: PurePosixPath) -> str:
    return PurePosixPath(uncompressed_name(path.name)).stem


def uncompressed_name(name: str) -> str:
    return re.sub(r"\.(gz|bz2|xz)$", "", name, flags=re.IGNORECASE)
