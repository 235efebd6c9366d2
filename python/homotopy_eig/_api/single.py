"""Single precision for results that no backend has finished, and the warning about its range."""

from .._backends.python.publish.single import round_to_single
from .._result import AccuracyWarning, EigResult
from .._system.warn import warn
from .._types import Array
from .options import Options


def in_single(result: EigResult, a: Array, b: Array | None, options: Options) -> EigResult:
    """`options` are those of the solve, with their share of the tolerances."""
    rounded, lost = round_to_single(result, a, b, options.request())
    if lost.any():
        warn_of_range()
    return rounded


def warn_of_range() -> None:
    warn(
        "rtol and atol were not reached: an eigenvalue or its radius is beyond the range of "
        "single precision. Scale the input, or give it in double precision",
        AccuracyWarning,
    )
