"""The solver's result with real, ascending values, also where the rescue has found them."""

from typing import Any

import numpy as np

from ..._certificate import blank_certificate
from ..._input.operand import Operand
from ..._input.problem import as_problem
from ..._numerics.pairs import is_real, normalise
from ..._result import EigResult, Info
from ..options import Options
from ..solve import solve
from ..stacks import put_result


def solve_ascending(a: Operand, b: Operand | None, options: Options) -> EigResult:
    """The proof of a subset's indices rests on this order."""
    result = solve(a, b, options, homogeneous=False)
    if not np.any(result.info.rescued):
        return result
    a, b = as_problem(a, b).operands()
    if a.values.ndim == 2:
        return _mended(result, (), a, b, options)
    index: Any
    for index in map(tuple, np.argwhere(result.info.rescued)):
        put_result(result, index, _mended(result, index, a, b, options))
    return result


def _mended(
    result: EigResult, index: tuple[int, ...], a: Operand, b: Operand | None, options: Options
) -> EigResult:
    """The rescue knows of no symmetry. Its values come in any order, and may not be real."""
    a, b = a.at(index), b and b.at(index)
    found, v, proof = result.eigenvalues[index], None, None
    order = np.argsort(found.real, kind="stable")
    w = found.real[order].astype(complex)
    if result.eigenvectors is not None:
        v = result.eigenvectors[index]
        if is_real(a.values, b and b.values):  # a conjugate pair spans a real plane
            v = normalise(np.where(found.imag < 0, v.imag, v.real))
        v = v[:, order]
        if result.certificate is not None:
            was_proved = np.isfinite(result.certificate.eigenvalue_radius[index]).any()
            if was_proved and np.isfinite(v).all():
                proof = options.backend.certify(a, b, w, v)
            else:
                proof = blank_certificate(w.copy(), v)
    stop = np.asarray(result.info._stop)[index].item()
    return EigResult(w, v, None, proof, Info(options.backend.name, True, 0, 1, stop))
