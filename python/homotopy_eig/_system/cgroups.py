"""The memory that Linux's control groups leave to a container, a service or a batch job."""

import contextlib
import functools
import math
from pathlib import Path, PurePosixPath
from typing import NamedTuple


class _Names(NamedTuple):
    limit: str
    usage: str
    caches: tuple[str, str]  # lines of memory.stat: files that the kernel drops before it kills


_VERSIONS = {
    "cgroup": _Names(
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_active_file", "total_inactive_file"),
    ),
    "cgroup2": _Names("memory.max", "memory.current", ("active_file", "inactive_file")),
}
_NO_LIMIT = 2**62  # version 1 writes a number above this, and version 2 writes "max"


def room_in_cgroups(process: Path = Path("/proc/self")) -> float:
    """The least room in our group and in those above it, in bytes; inf if none has a limit."""
    return min((_room(*group) for group in _groups(process)), default=math.inf)


def _room(folder: Path, names: _Names) -> float:
    room = math.inf
    with contextlib.suppress(OSError, ValueError):  # what was read by then still holds
        if (limit := int((folder / names.limit).read_bytes())) < _NO_LIMIT:
            room = limit
            usage = int((folder / names.usage).read_bytes())
            lines = map(str.split, (folder / "memory.stat").read_text().splitlines())
            room -= usage - sum(int(size) for name, size in lines if name in names.caches)
    return room


@functools.cache
def _groups(process: Path) -> list[tuple[Path, _Names]]:
    groups: list[tuple[Path, _Names]] = []
    with contextlib.suppress(OSError, ValueError):
        own = {}
        for line in _lines(process / "cgroup"):
            _, controllers, path = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
        for line in _lines(process / "mountinfo"):
            _, _, _, root, mount, *_, kind, _, options = line.split(" ")
            if kind in own and (kind == "cgroup2" or "memory" in options.split(",")):
                # A container sees only the part of the tree below `root`.
                inside = own[kind].parts[len(PurePosixPath(root).parts) :]
                depth = len(inside) if own[kind].is_relative_to(root) else 0
                groups += [(Path(mount, *inside[:k]), _VERSIONS[kind]) for k in range(depth + 1)]
    return groups


def _lines(path: Path) -> list[str]:
    return path.read_text(errors="surrogateescape").splitlines()
