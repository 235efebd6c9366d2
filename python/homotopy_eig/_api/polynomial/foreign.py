"""`homotopy_polyeig` for the arrays of a library other than NumPy."""

from collections.abc import Sequence

import numpy as np

from ..._arrays import Home, Parts
from ..._arrays.semisimple import NO_GROUP
from ..._input.operand import as_square
from ..._result import EigResult, to_parts
from ..._types import AnyArray, Array
from ..foreign import admit, as_result, run_solver
from ..options import Options
from .derivative import PolynomialDerivative
from .solve import shared_shape, solve_polynomial


def solve_foreign(home: Home, coefficients: Sequence[AnyArray], options: Options) -> EigResult:
    inputs = [admit(x, f"a{k}") for k, x in enumerate(coefficients)]
    stand_ins = (np.broadcast_to(0.0, tuple(x.shape)) for x in inputs)
    shared_shape([as_square(x, f"a{k}").shape for k, x in enumerate(stand_ins)])
    parts = run_solver(_on_host, home, inputs, options, PolynomialDerivative)
    return as_result(parts, home, options)


def _on_host(inputs: Sequence[Array], options: Options, single: bool) -> Parts:
    parts = to_parts(solve_polynomial(inputs, options, single=single))
    if options.certify:
        simple = (parts["certified"] & np.isfinite(parts["w"])).all(axis=-1, keepdims=True)
        parts["group"] = np.where(simple, parts["cluster"], NO_GROUP).astype(np.int32)
    return parts
