"""What `ulimit -v` and `ulimit -d` leave."""

import math
import sys

# A thread reserves a stack of 8 MiB, a heap of 64 MiB, and 32 MiB in each of two BLAS libraries.
_PER_THREAD = 136 * 2**20
_STACK = 8 * 2**20
_SHARE_OF_THREADS = 0.25  # of the free space, for all threads but the caller's

if sys.platform == "linux":
    import resource

    _LIMITS = {"vms": resource.RLIMIT_AS, "data": resource.RLIMIT_DATA}

    def free_address_space() -> float:
        free = math.inf
        for part, name in _LIMITS.items():
            if (limit := resource.getrlimit(name)[0]) != resource.RLIM_INFINITY:
                import psutil

                free = min(free, limit - getattr(psutil.Process().memory_info(), part))
        return free

    def stack_size() -> int:
        """Of a new thread, with a margin. With no limit it is less than with the usual one."""
        return max(resource.getrlimit(resource.RLIMIT_STACK)[0], _STACK) + 2**20

else:  # Windows has no such limits, and macOS does not hold a process to them

    def free_address_space() -> float:
        return math.inf

    def stack_size() -> int:
        return _STACK


def affordable_threads(wanted: int) -> int:
    """As many of them as there is space for, and at least 1."""
    return int(min(wanted, 1 + max(free_address_space(), 0) * _SHARE_OF_THREADS / _PER_THREAD))


def room_in_address_space(threads: int) -> float:
    """The bytes left for arrays, beside as many of these threads as are affordable."""
    return free_address_space() - affordable_threads(threads) * _PER_THREAD
