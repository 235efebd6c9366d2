"""`certify` for fewer pairs than the order."""

import numpy as np

from ..._backends.interface import Hermitian
from ..._certificate import Certificate
from ..._input.problem import as_problem
from ..._types import AnyArray, Array
from ..options import check_options
from ..shortfall import warns_only_for_rtol
from ..solve import solve


@warns_only_for_rtol
def certify_some(
    a: AnyArray, w: Array, v: Array, b: AnyArray | None, radius: AnyArray
) -> Certificate:
    """The pairs are measured against a proof of the whole spectrum."""
    first, second = as_problem(a, b).operands()
    terms = [term for x in (first, second) if x is not None for term in (x.values, *x.tails)]
    is_hermitian = all(np.array_equal(x, x.swapaxes(-1, -2).conj(), True) for x in terms)
    if np.any(radius) or not is_hermitian:
        raise ValueError(
            f"w must have shape {first.shape[:-1]}, for all eigenpairs, but has {w.shape}. Fewer "
            "will do only for an exactly Hermitian problem, with no radius"
        )
    options = check_options(False, True, True, "auto", "auto", None, None)
    whole = solve(first, second, options._replace(hermitian=Hermitian()), False).certificate
    assert whole is not None
    from ..._backends.python import backend  # most installations never need it

    return backend.certify_some(whole, first, w, v)
