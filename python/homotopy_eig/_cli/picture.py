"""The picture of --plot."""

import importlib
from typing import IO

from .._result import EigResult
from .files.atomic import WriteError

_DOTS_PER_INCH = 150


def check_picture(path: str) -> None:
    """Raises before the work if the picture cannot be drawn."""
    try:
        importlib.import_module("matplotlib").use("agg")  # it needs no display
    except ImportError:
        raise WriteError(f"{path}: --plot needs matplotlib: pip install matplotlib") from None


def write_picture(result: EigResult, suffix: str, stream: IO[bytes]) -> None:
    from matplotlib import pyplot

    from ..plot import spectrum

    figure, axes = pyplot.subplots()
    try:
        spectrum(result, axes)
        figure.savefig(stream, format=suffix[1:], dpi=_DOTS_PER_INCH, bbox_inches="tight")
    finally:
        pyplot.close(figure)
