"""`homotopy_eigh` for the arrays of a library other than NumPy."""

import functools
from collections.abc import Sequence

import numpy as np

from ..._arrays import Home, Parts, is_concrete, to_host
from ..._backends.interface import Hermitian
from ..._result import EigResult, to_parts
from ..._types import AnyArray, Array
from ..foreign import admit, as_result, problem_shape, run_solver
from ..options import Options
from .derivative import HermitianDerivative
from .problem import require_indices
from .solve import solve_unsliced
from .subset import chosen_columns, take_columns


def solve_foreign(
    home: Home, a: AnyArray, b: AnyArray | None, problem: Hermitian, options: Options
) -> EigResult:
    inputs = [admit(a, "a")] if b is None else [admit(a, "a"), admit(b, "b")]
    require_indices(problem, problem_shape(*inputs)[-1])
    if problem.interval is not None and not all(map(is_concrete, inputs)):
        raise ValueError(
            "subset_by_value makes the shape of the result depend on the numbers, which lazy and "
            "traced arrays do not have yet: use subset_by_index"
        )
    rule = functools.partial(HermitianDerivative, problem)
    parts = run_solver(functools.partial(_on_host, problem), home, inputs, options, rule)
    if problem.indices is not None:
        first, last = problem.indices
        parts = take_columns(home.namespace, parts, slice(first, last + 1))
    elif problem.interval is not None:
        columns = chosen_columns(problem, to_host(parts["w"]))
        parts = take_columns(home.namespace, parts, home.take(columns))
    result = as_result(parts, home, options)
    if result.certificate is not None:
        result.certificate._note_finite(b is None)
    return result


def _on_host(problem: Hermitian, inputs: Sequence[Array], options: Options, single: bool) -> Parts:
    """Every cluster is a semisimple group."""
    b = inputs[1] if len(inputs) == 2 else None
    # A derivative needs every pair.
    parts = to_parts(
        solve_unsliced(inputs[0], b, problem._replace(whole=True), options, single=single)
    )
    return {**parts, "group": parts["cluster"].astype(np.int32)} if options.certify else parts
