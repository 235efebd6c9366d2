"""The solvers for the arrays of a library other than NumPy."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import array_api_compat as compat
import numpy as np

from .._arrays import Home, Job, Parts, as_scalar, is_foreign, run
from .._arrays.host import require_dense
from .._certificate import FIELDS
from .._input.operand import as_numbers, as_square
from .._input.problem import common_shape
from .._result import COUNTS, EigResult, from_parts, to_parts
from .._types import AnyArray, Array
from .options import Options, check_options
from .solve import solve

# From the inputs, the options, and whether the result must have single precision in any case.
OnHost = Callable[[Sequence[Array], Options, bool], Parts]


@dataclass(frozen=True)
class _Solver:
    """The options as plain values, since another process may do the work."""

    on_host: OnHost
    left: bool
    right: bool
    certify: bool
    method: str
    backend: str
    workers: int | None
    seed: int
    has_double: bool
    rtol: float | None = None
    atol: float | None = None

    def names(self) -> tuple[str, ...]:
        vectors = ("v",) * self.right + ("u",) * self.left
        return "w", *vectors, *FIELDS * self.certify, *COUNTS

    def __call__(self, *inputs: Array, offset: bool = False) -> Parts:
        options = check_options(
            self.left, self.right, self.certify, self.method, self.backend, self.workers, None
        )
        options = options._replace(seed=self.seed, rtol=self.rtol, atol=self.atol)
        parts = self.on_host(inputs, options, not self.has_double)
        return {**parts, "offset": parts["basis"] - parts["v"]} if offset else parts


def run_solver(
    on_host: OnHost, home: Home, inputs: Sequence[AnyArray], options: Options, rule: Any = None
) -> Parts:
    """`rule` is that of `Job`."""
    solver = _Solver(
        on_host,
        options.left,
        options.left or options.right,
        options.certify,
        options.method,
        options.backend.name,
        options.workers,
        options.seed,
        home.holds("complex128"),
        options.rtol,
        options.atol,
    )
    # A derivative needs the vectors, and the proof that an eigenvalue is simple.
    full = replace(solver, right=True, certify=True)
    complete = functools.partial(full, offset=True), (*full.names(), "offset")
    return run(Job(solver, (2,) * len(inputs), solver.names(), complete, rule=rule), home, *inputs)


def as_result(parts: Parts, home: Home, options: Options) -> EigResult:
    parts = parts | {name: as_scalar(parts[name]) for name in COUNTS}
    if compat.is_dask_namespace(home.namespace):
        from .lazy_result import LazyResult

        return from_parts(parts, options.backend.name, LazyResult)
    return from_parts(parts, options.backend.name)


def solve_foreign(
    home: Home, a: AnyArray, b: AnyArray | None, options: Options, homogeneous: bool
) -> EigResult:
    inputs = [admit(a, "a")] if b is None else [admit(a, "a"), admit(b, "b")]
    problem_shape(*inputs)
    parts = run_solver(_on_host, home, inputs, options)
    _select(parts, home, options, homogeneous)
    return as_result(parts, home, options)


def _on_host(inputs: Sequence[Array], options: Options, single: bool) -> Parts:
    a, b = inputs[0], inputs[1] if len(inputs) == 2 else None
    return to_parts(solve(a, b, options._replace(single=single), homogeneous=False))


def _select(parts: Parts, home: Home, options: Options, homogeneous: bool) -> None:
    """As for NumPy, but in the library's own operations, through which gradients pass."""
    xp, w = home.namespace, parts["w"]
    if homogeneous:
        finite, infinite = xp.isfinite(w), xp.astype(xp.isinf(w), w.dtype)
        parts["w"] = xp.stack([xp.where(finite, w, infinite), xp.astype(finite, w.dtype)], axis=-2)
    if not options.right:
        parts.pop("v", None)
        if options.certify:
            parts["eigenvector_radius"] = xp.full_like(parts["eigenvector_radius"], math.inf)
            parts["approximate_eigenpair"] = xp.zeros_like(parts["approximate_eigenpair"])


def admit(x: AnyArray, name: str) -> AnyArray:
    """A dense array of known shape: the caller's own, or one of NumPy for a list or a number."""
    if not is_foreign(x):
        return as_numbers(x, name)
    if compat.is_torch_array(x):
        require_dense(x)
    if compat.is_jax_array(x):
        from . import pytrees  # noqa: F401  It needs JAX.
    if any(size is None or math.isnan(size) for size in x.shape):
        raise ValueError(f"the shape of {name} is unknown: call {name}.compute_chunk_sizes() first")
    return x


def problem_shape(a: AnyArray, b: AnyArray | None = None) -> tuple[int, ...]:
    """Checks the shapes without reading an entry."""
    first = as_square(np.broadcast_to(0.0, tuple(a.shape)))
    if b is None:
        return first.shape
    return common_shape(first, as_square(np.broadcast_to(0.0, tuple(b.shape)), "b"))
