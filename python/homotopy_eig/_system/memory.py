"""Refuses at once a problem that cannot fit into memory."""

import contextlib
import math
import os
from pathlib import Path

_ALWAYS_FITS = 100_000  # entries
_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


def memory_limit() -> float:
    """The bytes of the machine, or of the container or address space if less; inf if unknown."""
    limits = [math.inf]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with contextlib.suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limit for limit in limits if limit > 0)


def require_memory(shape: tuple[int, ...], sides: int, certify: bool, native: bool = True) -> None:
    """`sides` counts the sets of vectors returned. Work in Python takes twice the core's space."""
    entries = math.prod(shape)
    if entries <= _ALWAYS_FITS:
        return
    n = shape[-1]
    matrices = (8 if certify else 4 if sides else 3) * (1 if native else 2)  # of work space
    needed = 16 * (matrices * n * n + sides * entries) + (58 if certify else 16) * entries // n
    if needed > (limit := memory_limit()):
        raise MemoryError(
            f"an eigenproblem of shape {shape} needs about {needed / 2**30:,.1f} GiB of memory, "
            f"and this machine has {limit / 2**30:,.1f} GiB"
        )
