"""`homotopy_eigh` for the arrays of a library other than NumPy."""

import functools

import numpy as np

from ..._arrays import Home, Parts, is_concrete, to_host
from ..._result import EigResult, to_parts
from ..._types import AnyArray, Array
from ..foreign import admit, problem_shape
from ..options import Options
from ..own_job import as_result, run_own_job
from .derivative import HermitianDerivative
from .problem import Problem, require_indices
from .solve import solve_whole
from .subset import chosen_columns, take_columns


def solve_foreign(
    home: Home, a: AnyArray, b: AnyArray | None, problem: Problem, options: Options
) -> EigResult:
    inputs = [admit(a, "a")] if b is None else [admit(a, "a"), admit(b, "b")]
    require_indices(problem, problem_shape(*inputs)[-1])
    if problem.interval is not None and not all(map(is_concrete, inputs)):
        raise ValueError(
            "subset_by_value makes the shape of the result depend on the numbers, which lazy and "
            "traced arrays do not have yet: use subset_by_index"
        )
    rule = functools.partial(HermitianDerivative, problem)
    parts = run_own_job(functools.partial(_solve, problem), rule, home, inputs, options)
    xp = home.namespace
    is_real = not any(map(_is_complex, inputs))
    for name in ("w", "v") if is_real and options.right else ("w",):
        parts[name] = xp.real(parts[name]) + 0  # the sum has storage of its own
    if problem.indices is not None:
        parts = take_columns(xp, parts, slice(problem.indices[0], problem.indices[1] + 1))
    elif problem.interval is not None:
        columns = chosen_columns(problem, to_host(parts["w"]))
        parts = take_columns(xp, parts, home.take(columns))
    return as_result(parts, home, options)


def _is_complex(x: AnyArray) -> bool:
    return "complex" in str(x.dtype)


def _solve(problem: Problem, inputs: tuple[Array, ...], options: Options, single: bool) -> Parts:
    """With complex pairs, as derivatives want them. Every cluster is a semisimple group."""
    b = inputs[1] if len(inputs) == 2 else None
    parts = to_parts(solve_whole(inputs[0], b, problem, options, single=single))
    for name in parts.keys() & {"w", "v"}:
        parts[name] = parts[name].astype(np.result_type(parts[name], np.complex64))
    return {**parts, "group": parts["cluster"].astype(np.int32)} if options.certify else parts
