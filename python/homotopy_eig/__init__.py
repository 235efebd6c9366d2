"""Eigenvalues and eigenvectors with proved error bounds, by homotopy continuation."""

from ._certificate import Certificate
from ._certify import certify
from ._eig import homotopy_eig, homotopy_eigvals
from ._regions import Disc, HalfPlane
from ._result import EigResult, Info

__version__ = "0.1.0"

__all__ = [
    "Certificate",
    "Disc",
    "EigResult",
    "HalfPlane",
    "Info",
    "certify",
    "homotopy_eig",
    "homotopy_eigvals",
]

_LATE = {"refine": "._refine", "track": "._track", "show_config": "._config"}


def __getattr__(name: str) -> object:
    import importlib

    if name in ("reference", "plot"):
        return importlib.import_module(f".{name}", __name__)
    if name in _LATE:
        return getattr(importlib.import_module(_LATE[name], __name__), name)
    raise AttributeError(name)
