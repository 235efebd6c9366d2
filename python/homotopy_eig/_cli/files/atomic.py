"""Writes a file whole or not at all, and over another only when asked to."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO


class WriteError(Exception):
    """An output cannot be written."""


def check_target(path: str, overwrite: bool, sources: list[os.stat_result]) -> None:
    """Raises now what `write_atomically` would raise after the work. `sources` are the inputs."""
    with _explained(path):
        target = Path(os.path.realpath(path))
        try:
            status = target.stat()
        except FileNotFoundError:
            pass
        else:
            if any(os.path.samestat(source, status) for source in sources):
                raise WriteError(f"{path}: this is the input, which is never overwritten")
            if not target.is_file():
                raise WriteError(f"{path}: this is not a regular file")
            if not overwrite:
                raise FileExistsError
            if not os.access(target, os.W_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with _temporary(target):
            pass


def write_atomically(path: str, overwrite: bool, write: Callable[[IO[bytes]], object]) -> None:
    """A symbolic link stays, and the file that it names is written."""
    target = Path(os.path.realpath(path))
    with _explained(path), _temporary(target) as temporary:
        with temporary.open("wb") as stream:
            if overwrite and target.exists():
                shutil.copymode(target, temporary)
            write(stream)
            stream.flush()
            os.fsync(stream.fileno())
        if overwrite:
            temporary.replace(target)
            return
        try:
            os.link(temporary, target)  # unlike a rename, it fails if a file has appeared there
        except OSError:  # or if the file system has no hard links
            if target.exists():
                raise FileExistsError from None
            temporary.rename(target)


@contextlib.contextmanager
def _temporary(target: Path) -> Iterator[Path]:
    """An empty file beside the target, with the permissions of any new file."""
    temporary = target.with_name(f".homotopy-eig-{secrets.token_hex(8)}.tmp")
    try:
        temporary.touch(exist_ok=False)
        yield temporary
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


@contextlib.contextmanager
def _explained(path: str) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise WriteError(f"{path}: the file exists; --force would replace it") from None
    except FileNotFoundError:
        raise WriteError(f"{path}: the folder does not exist") from None
    except OSError as error:
        raise WriteError(f"{path}: {error.strerror or error}") from None
