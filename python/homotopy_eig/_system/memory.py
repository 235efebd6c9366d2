"""Refuses at once a problem that cannot fit into memory."""

import math
import sys

from .address_space import room_in_address_space
from .buffers import require_buffers
from .cgroups import room_in_cgroups
from .threads import processor_count

_ALWAYS_FITS = 100_000  # entries
# Each thread of the proof works on so many strips of so many columns.
_STRIPS, _STRIP_WIDTH = 6, 512


def available_memory() -> float:
    """The bytes that this process can still take; inf if unknown.

    It reads several of the system's files, which takes longer than a small solve.
    """
    rooms = _room_in_machine(), room_in_cgroups(), room_in_address_space(processor_count())
    return max(min(rooms), 0)


def _room_in_machine() -> float:
    """Other programs can move to swap, but our own work must stay in memory."""
    import psutil  # it takes a while to import, and small calls need none

    try:
        machine = psutil.virtual_memory()
        room = machine.total - psutil.Process().memory_info().rss
        if sys.platform != "darwin":  # which adds swap as it needs it
            room = min(room, machine.available + psutil.swap_memory().free)
    except (OSError, RuntimeError, psutil.Error):  # a sandbox may hide these numbers
        return math.inf
    return float(room)


def require_memory(shape: tuple[int, ...], sides: int, certify: bool, native: bool = True) -> None:
    """`sides` counts the sets of vectors returned. Work in Python takes twice the core's space."""
    if math.prod(shape) > _ALWAYS_FITS:
        _require_room(shape, sides, certify, native)
    require_buffers()


def _require_room(shape: tuple[int, ...], sides: int, certify: bool, native: bool) -> None:
    n, entries = shape[-1], math.prod(shape)
    matrices = (8 if certify else 4 if sides else 3) * (1 if native else 2)  # of work space
    strips = _STRIPS * n * min(n, _STRIP_WIDTH * processor_count()) if certify else 0
    needed = 16 * (matrices * n * n + strips + sides * entries)
    needed += (58 if certify else 16) * entries // n
    if needed > (room := available_memory()):
        raise MemoryError(
            f"an eigenproblem of shape {shape} needs about {needed / 2**30:,.1f} GiB of memory, "
            f"and {room / 2**30:,.1f} GiB are available"
        )
