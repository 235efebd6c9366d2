"""Finds the matrix among the files of a tar or zip archive. Nothing is unpacked to disk."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath

from .content import ReadError, quote
from .variables import Wanted, list_briefly

_PROSE = re.compile(r"(readme|licen[cs]e|copying|notice)\b.*|.*\.(md|pdf|html?)", re.IGNORECASE)
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|(?:\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini)$)")


def is_litter(name: str) -> bool:
    """Whether a file manager left this file."""
    return _LITTER.search(name) is not None


def is_prose(name: str) -> bool:
    path = PurePosixPath(name)
    return path.name.startswith(".") or _PROSE.fullmatch(path.name) is not None


def choose_member(members: Collection[str], wanted: Wanted) -> tuple[str, Wanted]:
    """The file to read, and what is then wanted of it. A name is that of a file if one has it."""
    paths = {name: PurePosixPath(name) for name in members if not is_litter(name)}
    listing = list_briefly(map(quote, paths))
    if found := _named(paths, wanted.name):
        inner = Wanted(option=wanted.option, sparse=wanted.sparse)
    else:
        inner, taken = wanted, _named(paths, wanted.taken)
        found = [name for name in paths if name not in taken and not is_prose(name)]
        found = _without_extras({name: paths[name] for name in found})
    if not found:
        raise ReadError(f"the archive has no file with a matrix: it holds {listing}")
    if len(found) > 1:
        raise ReadError(f"choose a file with {wanted.option} NAME: the archive holds {listing}")
    return found[0], inner


def _without_extras(paths: dict[str, PurePosixPath]) -> list[str]:
    """The SuiteSparse collection ships name/name.mtx, and beside it name/name_b.mtx and more."""
    mains = {path.parent for path in paths.values() if _stem(path) == path.parent.name}
    return [
        name
        for name, path in paths.items()
        if not (path.parent in mains and path.name.startswith(f"{path.parent.name}_"))
    ]


def _named(paths: dict[str, PurePosixPath], name: str | None) -> list[str]:
    if name in paths:
        return [name]
    return [
        member
        for member, path in paths.items()
        if name in (path.name, _stem(path), str(path.parent / _stem(path)))
    ]


def _stem(path: PurePosixPath) -> str:
    return PurePosixPath(uncompressed_name(path.name)).stem


def uncompressed_name(name: str) -> str:
    return re.sub(r"\.(gz|bz2|xz)$", "", name, flags=re.IGNORECASE)
