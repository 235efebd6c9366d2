"""One polynomial whose coefficients are doubles, in the core. See docs/structure.md."""

from collections.abc import Sequence

import numpy as np

from ..._backends.native import NativeBackend
from ..._input.operand import as_numbers, is_single, to_double
from ..._result import EigResult
from ..._types import AnyArray, Array
from ..options import Options
from ..shortfall import warn_of_shortfall
from ..single import in_single


def scalar_coefficients(coefficients: Sequence[AnyArray]) -> Array | None:
    """The numbers, if all the coefficients have the shape (1, 1) and one type."""
    if not {np.ndarray, list}.issuperset(map(type, coefficients)):
        return None
    coefficients = [as_numbers(x, "a", exact=True) if type(x) is list else x for x in coefficients]
    is_uniform = {(x.shape, x.dtype) for x in coefficients} == {((1, 1), coefficients[0].dtype)}
    return np.concatenate(coefficients)[:, 0] if is_uniform else None


def solve_scalar(p: Array, options: Options, single: bool = False) -> EigResult | None:
    """p starts with the constant. None where the companion pencil must do the work."""
    backend = options.backend
    if not isinstance(backend, NativeBackend) or p.dtype.kind not in "biufc":
        return None
    values, error, _ = to_double(p) if np.isfinite(p).all() else (p, p, ())
    if error is not None:
        return None
    single = single or is_single(p)
    options = options.for_precision(single)
    if (solved := backend.roots(values, options.request())) is None:
        return None
    result = solved.result
    if not options.certify:
        result.certificate = None
    if options.certify or options.rtol is not None:
        warn_of_shortfall(result, solved.short, options)
    if single:  # the default of atol is 0 here
        return in_single(result, values[None], None, options._replace(atol=options.atol or 0))
    return result
