"""Eigenvalues and eigenvectors with proved error bounds, by homotopy continuation."""

from . import _cli as _cli  # first, so that the command can take Ctrl-C during the other imports

# isort: split
import importlib as _importlib
from typing import TYPE_CHECKING

from ._api.certify import certify
from ._api.config import show_config
from ._api.eig import homotopy_eig, homotopy_eigvals
from ._api.eigh import homotopy_eigh, homotopy_eigvalsh
from ._api.eigsh import homotopy_eigsh
from ._api.polyeig import homotopy_polyeig
from ._certificate import Certificate
from ._questions import Margin, Subspace, invariant_subspace, margin
from ._refine import refine
from ._regions import Count, Disc, HalfPlane
from ._result import AccuracyWarning, EigResult, Info
from ._version import __version__ as __version__

__all__ = [
    "AccuracyWarning",
    "Certificate",
    "Count",
    "Disc",
    "EigResult",
    "Event",
    "HalfPlane",
    "Info",
    "Margin",
    "Subspace",
    "TrackResult",
    "certify",
    "homotopy_eig",
    "homotopy_eigh",
    "homotopy_eigsh",
    "homotopy_eigvals",
    "homotopy_eigvalsh",
    "homotopy_polyeig",
    "invariant_subspace",
    "margin",
    "refine",
    "show_config",
    "track",
]

if TYPE_CHECKING:
    from . import numpy as numpy
    from . import plot as plot
    from . import reference as reference
    from . import scipy as scipy
    from ._track.result import Event, TrackResult
    from ._track.track import track
else:

    def __getattr__(name: str) -> object:
        """These load when first used: `plot` needs matplotlib, and `track` scipy.optimize."""
        if name in ("track", "TrackResult", "Event"):
            return getattr(_importlib.import_module("._track", __name__), name)
        if name in ("numpy", "plot", "reference", "scipy"):
            return _importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
