"""The warning about results that are short of their goal."""

import functools
from contextvars import ContextVar
from typing import Any, cast

import numpy as np

from .._result import AccuracyWarning, EigResult, Stop
from .._system.warn import warn
from .._types import Function
from .definiteness import REMEDY
from .options import Options

_ADVICE = {
    Stop.INPUT: "the input allows no more, as it is uncertain, singular or out of range",
    Stop.STALLED: "more work gained nothing. A value at or very near 0 needs an atol",
    Stop.BUDGET: "the work reached its budget. Give rtol, such as 1e-6, to go on",
    Stop.MEMORY: "the memory is too small for another round",
}
_warns_by_default = ContextVar("warns_by_default", default=True)


def warns_only_for_rtol(function: Function) -> Function:
    """For a caller that promises no digits, or reports on them in its own way."""

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        token = _warns_by_default.set(False)
        try:
            return function(*arguments, **keywords)
        finally:
            _warns_by_default.reset(token)

    return cast(Function, call)


def warn_of_shortfall(result: EigResult, short: int, options: Options) -> None:
    """`short` values of the result miss the goal."""
    stops = np.asarray(result.info._stop)
    stop, is_default = Stop(int(stops.max())), options.rtol is None
    if not short or (is_default and (stop is Stop.INPUT or not _warns_by_default.get())):
        return
    goal = "six proved digits" if is_default else "rtol and atol"
    where = f", in {np.count_nonzero(stops)} of {stops.size} problems" if stops.size > 1 else ""
    warn(
        f"{goal} were not reached for {short} of {result.eigenvalues.size} eigenvalues{where}: "
        f"{_ADVICE[stop]}. The certificate has what was proved",
        AccuracyWarning,
    )


def warn_of_singular_mass(options: Options) -> None:
    if options.rtol is not None or _warns_by_default.get():
        warn(f"the largest eigenvalues may be noise: {REMEDY}", AccuracyWarning)
