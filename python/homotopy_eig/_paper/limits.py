"""Runs the paths within a budget, and names the cause where one cannot arrive."""

import math
import operator
from typing import NamedTuple

import numpy as np

from .._backends.choose import choose_backend
from .._backends.interface import Request
from .._input.operand import Operand
from .._system.progress import progress_bar
from .._system.threads import count_workers, limit_blas
from .._types import Array
from .forecast import Forecast, forecast
from .formulas import ARC, CONDITION, CONDITION_LIMIT, STEPS, GreatCircle, condition_number
from .kernel import PYTHON, Kernel, choose_kernel

_HOUR = 3600.0  # the default budget, in seconds of the kernel's model
_FIRST_LEG = 0.2  # seconds that a path runs before a forecast is worth its cost
_PATIENCE = 1.0  # seconds that a forecast goes on beyond the budget, to find the cause
_FORECAST_ERROR = 1.2  # forecasts are good to a few percent; only a clear excess is refused
_RECORD_BYTES = 2**30
_NEAR_END = 0.999  # a multiple eigenvalue beyond this tau counts as one of the input


class CrossingError(np.linalg.LinAlgError):
    """A path meets a multiple eigenvalue before its end, so another path may do."""


class Settings(NamedTuple):
    kernel: Kernel
    max_steps: int | None
    record_every: int
    workers: int | None
    polish: bool


def check_settings(
    backend: str, max_steps: int | None, record: bool | int, workers: int | None, polish: bool
) -> Settings:
    return Settings(
        choose_kernel(backend),
        None if max_steps is None else _count(max_steps, "max_steps", least=1),
        _count(bool(record) if isinstance(record, np.bool_) else record, "record", least=0),
        None if workers is None else count_workers(workers),
        bool(polish),
    )


def _count(number: int, name: str, least: int) -> int:
    try:
        count = operator.index(number)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {number!r}") from None
    if count < least:
        raise ValueError(f"{name} must be at least {least}, not {count}")
    return min(count, 2**53)  # a point holds its steps in a double


def require_modest_order(n: int, paths: int, settings: Settings) -> None:
    """For paths that start at D_n."""
    steps = 100 * n**3.2  # fitted to Gaussian matrices
    hours = paths * steps * settings.kernel.seconds_per_step(n) / _HOUR
    if settings.max_steps is None and hours > 1:
        raise ValueError(
            f"order {n} is too large for the paper's algorithm: a path takes about {steps:.0e} "
            f"steps, and the call would take about {hours:.2g} hours of processor time. Use "
            "homotopy_eig with its default method, or give the reference algorithms max_steps"
        )


def follow(circle: GreatCircle, points: Array, settings: Settings) -> tuple[Array, list[Array]]:
    """The ends of the paths, and the points recorded on each, its end included."""
    kernel, every, n = settings.kernel, settings.record_every, len(circle.start)
    cost = kernel.seconds_per_step(n)
    budget = settings.max_steps or math.ceil(_HOUR / (cost * len(points)))
    limit, legs = math.ceil(_FIRST_LEG / cost), []
    with limit_blas(1) as allowed, progress_bar(None, "following paths", "step") as bar:
        rest = every, settings.workers or allowed, bar.update
        while (points[:, ARC].real < circle.angle).any():
            points, recorded = kernel.module.follow_all(circle, points, min(limit, budget), *rest)
            legs.append(recorded)
            expected = [_expected_steps(circle, point, budget) for point in points]
            _require_room(sum(expected), every, points[0].nbytes)
            bar.total = round(sum(expected))
            bar.update(int(points[:, STEPS].real.sum()) - bar.n)
            limit = 2 * math.ceil(max(expected))  # a path that outruns its forecast gets a new one
    return points, [np.vstack(parts) for parts in zip(*legs, points, strict=True)]


def _require_room(steps: float, every: int, point_bytes: int) -> None:
    fitting = math.ceil(steps * point_bytes / _RECORD_BYTES)
    if 0 < every < fitting:
        raise MemoryError(
            f"a record of about {steps:.1e} steps would take over 1 GiB: "
            f"record={2 * fitting} keeps one point in {2 * fitting}"
        )


def _expected_steps(circle: GreatCircle, point: Array, budget: int) -> float:
    """Raises if the path has failed, or is going to."""
    ahead = here = Forecast(point[ARC].real, point[STEPS].real, point[CONDITION].real)
    unfinished = here.arc < circle.angle
    if unfinished and here.condition <= CONDITION_LIMIT:
        patience = math.ceil(_PATIENCE / PYTHON.seconds_per_step(len(circle.start)))
        ahead = forecast(circle, point, budget, patience)
    if not ahead.condition <= CONDITION_LIMIT:
        raise _multiple_eigenvalue(circle, ahead.arc / circle.angle)
    if unfinished and (here.steps >= budget or ahead.steps > _FORECAST_ERROR * budget):
        amount = "about" if ahead.arc >= circle.angle else "over"
        raise np.linalg.LinAlgError(
            f"a path needs {amount} {ahead.steps:.2g} steps, and the step budget is {budget}. "
            f"Its condition number reaches {ahead.condition:.2g}; a large one means a nearly "
            "multiple eigenvalue. Raise max_steps, or use homotopy_eig with its default method"
        )
    return ahead.steps


def _is_beyond_the_limit(a: Array) -> bool:
    found, unfinished, _ = choose_backend("python").solve(Operand(a), None, Request(certify=False))
    if unfinished:
        return True
    pairs = zip(found.eigenvalues, found.eigenvectors.T, strict=True)
    return any(condition_number(a, w, v) > CONDITION_LIMIT for w, v in pairs)


def _multiple_eigenvalue(circle: GreatCircle, tau: float) -> np.linalg.LinAlgError:
    limit = f"or comes too close for double precision (mu > {CONDITION_LIMIT:.0e})"
    remedy = "The paper's algorithm is undefined there; homotopy_eig with its default method is not"
    if tau == 0:
        return np.linalg.LinAlgError(f"the path starts at a multiple eigenvalue of m, {limit}")
    if tau > _NEAR_END:
        return np.linalg.LinAlgError(
            f"the path ends at a multiple eigenvalue of a, {limit}. {remedy}"
        )
    meeting = f"the path meets a multiple eigenvalue at tau = {tau:.4g}, {limit}"
    # Towards a long Jordan block, mu passes the limit well before the end.
    if _is_beyond_the_limit(circle.at(circle.angle)):
        return np.linalg.LinAlgError(
            f"{meeting}. The matrix a itself has one, or nearly so. {remedy}"
        )
    return CrossingError(
        f"{meeting}. For almost every complex c the paths to c * a meet none: solve that, and "
        "divide by c"
    )
