"""Makes the BLAS take its buffers early, since OpenBLAS waits for ever for one that is denied."""

import contextlib
import ctypes
import functools
import math
import os
from typing import Any

import numpy as np
from scipy.linalg import blas

from .address_space import free_address_space, stack_size
from .blas import blas_libraries, settings

_BUFFER = 33 * 2**20  # of one thread in one library, with a margin
_LIBRARIES = 2  # NumPy's and SciPy's
_VARIABLES = "OPENBLAS_NUM_THREADS OPENBLAS_DEFAULT_NUM_THREADS GOTO_NUM_THREADS OMP_NUM_THREADS"


def _threads_at_start() -> int:
    """At most as many as OpenBLAS had when it loaded, and made buffers for."""
    values = (os.environ.get(name, "").partition(",")[0].strip() for name in _VARIABLES.split())
    processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 1
    return min([processors, *(int(x) for x in values if x.isdecimal() and int(x))])


class _Pools:
    """A fork ends OpenBLAS's threads, in both processes. They start again at the next change of
    their number, and may then take the caller's buffer for one of their own."""

    def __init__(self) -> None:
        self.have_ended = False
        self.with_buffers = _threads_at_start()

    def after_fork(self) -> None:
        self.have_ended = True

    def restart(self) -> None:
        pools = [x for x in blas_libraries() if getattr(x, "threading_layer", "") == "pthreads"]
        size = max(map(_pool_size, pools), default=1)
        buffers = max(size - self.with_buffers, 0) * _BUFFER
        _require(len(pools) * (buffers + (size - 1) * stack_size()))
        for setting in settings():
            if not setting.per_thread:
                setting.set(setting.get())
        _claim()
        self.have_ended, self.with_buffers = False, max(size, self.with_buffers)


_pools = _Pools()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_parent=_pools.after_fork, after_in_child=_pools.after_fork)


def require_buffers() -> None:
    """Raises now if the BLAS would wait later, as it may even for a small matrix."""
    _claim_once()  # also without a limit, since one may be set before the next call
    if _pools.have_ended and free_address_space() < math.inf:
        _pools.restart()


def _pool_size(library: Any) -> int:
    """A pool never shrinks, but not every build tells its size."""
    with contextlib.suppress(ValueError):
        return ctypes.c_int.in_dll(library.dynlib, "blas_num_threads").value
    return library.num_threads or 1


def _require(size: int) -> None:
    if (free := max(free_address_space(), 0)) < size:
        raise MemoryError(
            f"the BLAS needs {size / 2**20:.0f} MiB of address space, and "
            f"{free / 2**20:.0f} MiB are available: raise ulimit -v or ulimit -d"
        )


@functools.cache
def _claim_once() -> None:
    _require(_LIBRARIES * _BUFFER)
    _claim()


def _claim() -> None:
    """A solve makes each library take a buffer, which it then keeps. So small a one has no use for
    threads."""
    identity = np.eye(2)
    np.linalg.solve(identity, identity)
    blas.dtrsm(1.0, identity, identity)
