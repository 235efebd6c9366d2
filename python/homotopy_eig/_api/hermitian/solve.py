"""From NumPy input to the result of a Hermitian problem. See docs/hermitian.md."""

import numpy as np

from ..._backends.interface import Hermitian
from ..._input.exact import to_exact
from ..._input.operand import Operand, is_single
from ..._input.problem import as_problem
from ..._result import EigResult, from_parts, to_parts
from ..._types import AnyArray, Array
from ..options import Options
from ..solve import solve
from .problem import require_indices
from .subset import chosen_columns, drop_cut_bases, take_columns


def solve_hermitian(
    a: AnyArray, b: AnyArray | None, form: Hermitian, options: Options
) -> EigResult:
    result = solve_unsliced(a, b, form, options)
    if not form.has_subset:
        return result
    columns = chosen_columns(form, result.eigenvalues)
    part = from_parts(take_columns(np, to_parts(result), columns), result.info.backend)
    if part.certificate is not None:  # only massless freedoms give infinite eigenvalues
        part.certificate._note_finite(
            b is None or np.all(np.real(as_problem(a, b).given[1].diagonal(0, -2, -1)) != 0)
        )
    return part


def solve_unsliced(
    a: AnyArray, b: AnyArray | None, form: Hermitian, options: Options, *, single: bool = False
) -> EigResult:
    """It has room for all the pairs, and holds at least those of the subset."""
    given = as_problem(a, b)
    require_indices(form, given.shape[-1])
    first, *second = (
        _read(x, form.lower, name) for x, name in zip(given.given, "ab", strict=False)
    )
    options = options._replace(hermitian=form, single=single or is_single(*given.given))
    result = solve(first, second[0] if second else None, options, homogeneous=False)
    if form.has_subset and result.certificate is not None:
        drop_cut_bases(result.certificate, chosen_columns(form, result.eigenvalues))
    return result


def _read(x: Array, lower: bool, name: str) -> Operand:
    """From the caller's numbers, of any type. The other triangle may hold anything."""
    if x.dtype.char in "gGO":  # whose conversion refuses what is not a finite number
        is_lower = np.tri(x.shape[-1], dtype=bool)
        x = np.where(is_lower if lower else is_lower.T, x, 0)
    return to_exact(x, name)
