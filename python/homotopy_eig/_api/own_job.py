"""Hands another array library a solver that has a rule of its own for derivatives."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any, TypeAlias

import array_api_compat as compat

from .._arrays import Home, Job, Parts, as_scalar, run
from .._backends.choose import choose_backend
from .._certificate import FIELDS
from .._result import EigResult, Info, from_parts
from .._types import AnyArray, Array
from .options import Options

# From the inputs, the options and whether to round to single precision. With a certificate it also
# gives "group", as `_arrays.semisimple` describes it.
Solver: TypeAlias = Callable[[tuple[Array, ...], Options, bool], Parts]

_COUNTS = tuple(field.name for field in fields(Info) if field.name != "backend")


def run_own_job(
    solver: Solver, rule: Any, home: Home, inputs: Sequence[AnyArray], options: Options
) -> Parts:
    def work(right: bool, certify: bool) -> tuple[Callable[..., Parts], tuple[str, ...]]:
        # The backend goes by its name, since another process may do the work.
        plain = {**options._asdict(), "backend": options.backend.name}
        plain |= {"right": right, "certify": certify}
        function = functools.partial(_work, solver, plain, not home.holds("complex128"))
        return function, ("w", *("v",) * right, *FIELDS * certify, *_COUNTS)

    function, names = work(options.right, options.certify)
    job = Job(function, (2,) * len(inputs), names, work(True, True), rule=rule)
    return run(job, home, *inputs)


def _work(solver: Solver, plain: dict[str, Any], single: bool, *inputs: Array) -> Parts:
    options = Options(**(plain | {"backend": choose_backend(plain["backend"])}))
    return solver(inputs, options, single)


def as_result(parts: Parts, home: Home, options: Options) -> EigResult:
    parts = parts | {name: as_scalar(parts[name]) for name in _COUNTS}
    if compat.is_dask_namespace(home.namespace):
        from .lazy_result import LazyResult

        return from_parts(parts, options.backend.name, LazyResult)
    return from_parts(parts, options.backend.name)
