"""The loaded BLAS libraries, and the settings that govern their threads.

threadpoolctl finds the libraries. Its setters do not serve calls that overlap: by its version they
act on the process or on one thread, or on behalf of only the first thread that used them.
"""

import ctypes
import functools
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

from threadpoolctl import ThreadpoolController


class Setting(NamedTuple):
    """A number of threads, for the whole process or for the thread that sets it."""

    get: Callable[[], int]
    set: Callable[[int], Any]  # a C function if `per_thread`
    per_thread: bool
    returns_previous: bool = False  # MKL's does, where 0 means that the process's number holds


@functools.cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  Loads its BLAS, so that the search finds it.

    return ThreadpoolController()


def blas_libraries() -> list[Any]:
    """The controllers of the BLAS libraries of NumPy and SciPy."""
    return list(_controller().select(user_api="blas").lib_controllers)


@functools.cache
def settings() -> list[Setting]:
    libraries = blas_libraries()
    if any(library.internal_api == "flexiblas" for library in libraries):  # it may run on OpenMP
        libraries += _controller().select(user_api="openmp").lib_controllers
    return [_setting_of(library) for library in libraries]


def per_thread_setters() -> list[int]:
    """The addresses of the C functions that each new thread of the core calls with 1."""
    setters: list[Any] = [setting.set for setting in settings() if setting.per_thread]
    return [ctypes.cast(setter, ctypes.c_void_p).value or 0 for setter in setters]


def _setting_of(library: Any) -> Setting:
    c, kind = library.dynlib, library.internal_api
    if kind == "mkl" and hasattr(c, "MKL_Set_Num_Threads_Local"):
        return Setting(c.MKL_Get_Max_Threads, c.MKL_Set_Num_Threads_Local, True, True)
    on_openmp = kind == "openmp" or (kind == "openblas" and library.threading_layer == "openmp")
    if on_openmp and hasattr(c, "omp_set_num_threads"):
        is_microsoft = library.prefix == "vcomp"  # whose OpenMP has one number for all threads
        return Setting(c.omp_get_max_threads, c.omp_set_num_threads, not is_microsoft)
    for prefix, suffix in itertools.product(("", "scipy_"), ("", "64_", "_64")):
        names = [f"{prefix}{kind}_{verb}_num_threads{suffix}" for verb in ("get", "set")]
        if kind == "openblas" and all(hasattr(c, name) for name in names):
            return Setting(getattr(c, names[0]), getattr(c, names[1]), False)
    return Setting(lambda: library.num_threads or 1, library.set_num_threads, False)
