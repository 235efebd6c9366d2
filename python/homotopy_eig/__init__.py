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
