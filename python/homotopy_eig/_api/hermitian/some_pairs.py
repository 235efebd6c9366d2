"""`certify` for fewer pairs than the order."""

import numpy as np

from ..._backends.interface import Hermitian
from ..._certificate import Certificate
from ..._input.entries import parts_of
from ..._input.problem import as_problem
from ..._types import AnyArray, Array
from ..options import check_options
from ..shortfall import warns_only_for_rtol
from ..solve import solve


def _is_hermitian(x: Array, name: str) -> bool:
    """The caller's own numbers. Their doubles may hide an asymmetry, and a ball holds one."""
    if x.dtype.kind != "O":
        return np.array_equal(x, x.swapaxes(-1, -2).conj(), equal_nan=True)
    for entry, mirror in zip(x.flat, x.swapaxes(-1, -2).flat, strict=True):
        for sign, own, other in zip(
            (1, -1), parts_of(entry, name), parts_of(mirror, name), strict=True
        ):
            if own[2] or own[0] * other[1] != sign * other[0] * own[1]:
                return False
    return True


@warns_only_for_rtol
def certify_some(
    a: AnyArray, w: Array, v: Array, b: AnyArray | None, radius: AnyArray
) -> Certificate:
    """The pairs are measured against a proof of the whole spectrum."""
    problem = as_problem(a, b)
    first, second = problem.operands()
    if np.any(radius) or not all(map(_is_hermitian, problem.given, "ab")):
        raise ValueError(
            f"w must have shape {first.shape[:-1]}, for all eigenpairs, but has {w.shape}. Fewer "
            "will do only for an exactly Hermitian problem, with no radius"
        )
    options = check_options(False, True, True, "auto", "auto", None, None)
    whole = solve(first, second, options._replace(hermitian=Hermitian()), False).certificate
    assert whole is not None
    from ..._backends.python import backend  # most installations never need it

    return backend.certify_some(whole, first, w, v)
