"""Chooses between the C++ and the NumPy form of the paper's formulas."""

import importlib
import importlib.util
from typing import Any, NamedTuple

from . import formulas

_BACKENDS = ("auto", "native", "python")
_NATIVE = "homotopy_eig._paper._reference"


class Kernel(NamedTuple):
    name: str
    module: Any  # has condition_number, newton_step and follow_all

    def seconds_per_step(self, n: int) -> float:
        """A fixed model of a 2 GHz core, so that a call is refused on every machine or on none."""
        if self.name == "native":
            return 1e-6 + 3e-8 * n**2 + 1e-9 * n**3
        return 2e-4 + 5e-7 * n**2 + 2e-9 * n**3


PYTHON = Kernel("python", formulas)


def choose_kernel(backend: str) -> Kernel:
    if backend not in _BACKENDS:
        raise ValueError(f"backend must be one of {_BACKENDS}, not {backend!r}")
    if backend != "python" and importlib.util.find_spec(_NATIVE) is not None:
        return Kernel("native", importlib.import_module(_NATIVE))
    if backend == "native":
        raise ImportError("the native module was not built: install again with a C++20 compiler")
    return PYTHON
