"""A problem on which the backend has given up."""

import numpy as np

from .._backends.interface import Status
from .._input.operand import Operand
from .._result import EigResult, Info
from .options import Options
from .rescue import rescue


def finish(a: Operand, b: Operand | None, status: Status, options: Options) -> EigResult:
    if options.method != "auto":
        cause = "the spectrum is defective or nearly so"
        raise np.linalg.LinAlgError(
            "the homotopy reached no backward stable result: "
            f"{'the pencil is singular' if status is Status.SINGULAR else cause}. "
            'method="auto" would finish with LAPACK'
        )
    w, v, u = rescue(a.values, b and b.values, options.left)
    certificate = options.backend.certify(a, b, w, v) if options.certify else None
    return EigResult(w, v, u, certificate, Info(options.backend.name, True, 0))
