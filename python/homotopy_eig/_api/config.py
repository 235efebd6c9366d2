"""What this installation is made of."""

import platform

import numpy as np
import scipy

from .._backends import native as _native
from .._system.blas import blas_libraries
from .._system.threads import limit_blas, processor_count
from .._version import __version__


def show_config() -> None:
    """Print the version, the backend that "auto" takes, its instruction set, the BLAS and threads.

    The thread count is the default of ``workers``. It follows OMP_NUM_THREADS and threadpoolctl.

    Examples
    --------
    >>> from homotopy_eig import show_config
    >>> show_config()  # doctest: +ELLIPSIS
    homotopy-eig:    ...
    backend:         ...
    instruction set: ...
    BLAS:            ...
    threads:         ...
    """
    if (native := _native.load()) is None:
        backend = f"python (the native core {_native.why_missing()[0]})"
        instructions = "chosen by NumPy"
    else:
        available = ", ".join(_native.instruction_sets())
        backend, instructions = native.name, f"{native.instruction_set} (available: {available})"
    with limit_blas(None) as threads:
        pass
    around = (
        f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}"
    )
    rows = {
        "homotopy-eig": f"{__version__} ({around})",
        "backend": backend,
        "instruction set": instructions,
        "BLAS": _describe_blas(),
        "threads": f"{threads} (processors: {processor_count()})",
    }
    for name, value in rows.items():
        print(f"{name + ':':<17}{value}")


def _describe_blas() -> str:
    """The libraries that are loaded, or SciPy's word for one that threadpoolctl does not know."""
    names = set()
    for library in blas_libraries():
        info = library.info()
        parts = info["internal_api"], info.get("version"), info.get("architecture")
        names.add(" ".join(filter(None, parts)))
    if not names:
        built = scipy.show_config(mode="dicts").get("Build Dependencies", {})
        names.add(built.get("blas", {}).get("name", "unknown"))
    return ", ".join(sorted(names))
