"""What `ulimit -v` and `ulimit -d` leave. OpenBLAS waits for ever for a buffer that they deny."""

import functools
import math
import sys

import numpy as np
from scipy.linalg import blas

# A thread reserves a stack of 8 MiB, a heap of 64 MiB, and 32 MiB in each of two BLAS libraries.
_PER_THREAD = 136 * 2**20
_BUFFERS = 66 * 2**20  # the last two of these, with their margins
_SHARE_OF_THREADS = 0.25  # of the free space, for all threads but the caller's

if sys.platform == "linux":
    import resource

    _LIMITS = {"vms": resource.RLIMIT_AS, "data": resource.RLIMIT_DATA}

    def _free() -> float:
        free = math.inf
        for part, name in _LIMITS.items():
            if (limit := resource.getrlimit(name)[0]) != resource.RLIM_INFINITY:
                import psutil

                free = min(free, limit - getattr(psutil.Process().memory_info(), part))
        return free

else:  # Windows has no such limits, and macOS does not hold a process to them

    def _free() -> float:
        return math.inf


def affordable_threads(wanted: int) -> int:
    """As many of them as there is space for, and at least 1."""
    return int(min(wanted, 1 + max(_free(), 0) * _SHARE_OF_THREADS / _PER_THREAD))


def room_in_address_space(threads: int) -> float:
    """The bytes left for arrays, beside as many of these threads as are affordable."""
    return _free() - affordable_threads(threads) * _PER_THREAD


def require_buffers() -> None:
    """Raises now if the BLAS would wait later, as it may even for a small matrix."""
    if not _claim_buffers.cache_info().currsize and _free() < math.inf:
        _claim_buffers()


@functools.cache
def _claim_buffers() -> None:
    """A triangular solve makes each library take its buffer, which it then keeps."""
    if (free := _free()) < _BUFFERS:
        raise MemoryError(
            f"the BLAS needs {_BUFFERS // 2**20} MiB of address space, and "
            f"{max(free, 0) / 2**20:.0f} MiB are available: raise ulimit -v or ulimit -d"
        )
    identity = np.eye(32)
    np.linalg.solve(identity, identity)
    blas.dtrsm(1.0, identity, identity)
