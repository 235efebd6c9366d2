"""SciPy's keywords for a Hermitian problem, checked."""

import operator
from typing import Any

from ..._backends.interface import Hermitian

_DRIVERS = {False: ("ev", "evd", "evr", "evx"), True: ("gv", "gvd", "gvx")}  # without and with b
_SUBSET_DRIVERS = ("evr", "evx", "gvx")


def check_problem(
    has_b: bool, lower: bool, kind: int, by_index: Any, by_value: Any, driver: str | None
) -> Hermitian:
    if kind not in (1, 2, 3):
        raise ValueError(f"type must be 1, 2 or 3, not {kind!r}")
    if by_index is not None and by_value is not None:
        raise ValueError("give subset_by_index or subset_by_value, but not both")
    indices = None if by_index is None else _check_indices(by_index)
    interval = None if by_value is None else _check_interval(by_value)
    problem = Hermitian(bool(lower), int(kind) if has_b else 1, indices, interval)
    if driver is not None:
        if driver not in (known := _DRIVERS[has_b]):
            side = "with" if has_b else "without"
            raise ValueError(f"{side} b, driver must be None or one of {known}, not {driver!r}")
        if problem.has_subset and driver not in _SUBSET_DRIVERS:
            raise ValueError(f"driver {driver!r} takes no subset: leave the driver out")
    return problem


def _check_indices(ends: Any) -> tuple[int, int]:
    try:
        first, last = (operator.index(int(x) if x == int(x) else x) for x in ends)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"subset_by_index must be two integers, not {ends!r}") from None
    if not 0 <= first <= last:
        raise ValueError(f"subset_by_index must have 0 <= first <= last, but is {ends!r}")
    return first, last


def _check_interval(ends: Any) -> tuple[float, float]:
    try:
        low, high = map(float, ends)
    except (TypeError, ValueError):
        raise ValueError(f"subset_by_value must be two real numbers, not {ends!r}") from None
    if not low < high:
        raise ValueError(f"subset_by_value must have low < high, but is {ends!r}")
    return low, high


def require_indices(problem: Hermitian, order: int) -> None:
    if problem.indices is not None and problem.indices[1] >= order:
        raise ValueError(
            f"subset_by_index is {problem.indices}, but there are only {order} eigenvalues"
        )
