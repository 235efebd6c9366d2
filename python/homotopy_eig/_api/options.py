"""The keyword options of a call, checked."""

from typing import Any, NamedTuple

import numpy as np

from .._backends.choose import choose_backend
from .._backends.interface import SINGLE_SHARE, Backend, Hermitian, Request
from .._system.threads import count_workers

METHODS = ("auto", "homotopy", "reference")
# The least rtol that the rounding of a result leaves room for.
_LEAST_RTOL = {False: 2.0**-52, True: 2.0**-23}
_SIX_DIGITS = 1e-6


class Options(NamedTuple):
    left: bool
    right: bool
    certify: bool
    method: str
    backend: Backend
    workers: int | None
    seed: int
    rtol: float | None = None
    atol: float | None = None
    hermitian: Hermitian | None = None
    single: bool = False  # the result is to have single precision, whatever the input has

    def request(self) -> Request:
        vectors = self.left or self.right
        rest = self.hermitian, self.rtol, self.atol, self.workers, self.seed
        return Request(vectors, self.left, self.certify, *rest, single=self.single)

    def for_precision(self, single: bool) -> "Options":
        """Leaves room for the rounding of the result to single precision."""
        if self.rtol is None:
            return self
        if self.rtol < (least := _LEAST_RTOL[single]):
            raise ValueError(
                f"rtol={self.rtol:g} is below the rounding of the result, {least:.2g}: "
                "refine gives more digits than that"
            )
        if not single:
            return self
        return self._replace(
            rtol=self.rtol * SINGLE_SHARE, atol=self.atol and self.atol * SINGLE_SHARE
        )


def check_options(
    left: bool,
    right: bool,
    certify: bool,
    method: str,
    backend: str,
    workers: int | None,
    rng: Any,
    rtol: float | None = None,
    atol: float | None = None,
) -> Options:
    if method not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {method!r}")
    if rtol is not None or atol is not None:
        if method == "reference":
            raise ValueError('method="reference" takes no rtol or atol: the default method does')
        rtol = _SIX_DIGITS if rtol is None else _tolerance(rtol, "rtol")
        atol = None if atol is None else _tolerance(atol, "atol")
    return Options(
        bool(left),
        bool(right),
        bool(certify and (left or right)),
        method,
        choose_backend(backend),
        None if workers is None else count_workers(workers),
        0 if rng is None else int(np.random.default_rng(rng).integers(2**63)),
        rtol,
        atol,
    )


def _tolerance(x: Any, name: str) -> float:
    if isinstance(x, str | bytes | complex) or not hasattr(x, "__float__") or np.ndim(x):
        raise TypeError(f"{name} must be a real number or None, not {x!r}")
    if not 0 <= (value := float(x)) < np.inf:
        raise ValueError(f"{name} must be finite and not negative, not {x!r}")
    return value
