"""Pictures of spectra and their paths. They need matplotlib. See docs/plots.md."""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError(
        "homotopy_eig.plot needs matplotlib: pip install 'homotopy-eig[plot]'", name="matplotlib"
    ) from error

from ._branches import branches
from ._paths import paths
from ._pseudospectrum import pseudospectrum
from ._spectrum import spectrum

__all__ = ["branches", "paths", "pseudospectrum", "spectrum"]
