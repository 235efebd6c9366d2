"""A problem on which the backend has given up."""

import numpy as np

from .._backends.interface import Status
from .._certificate import blank_certificate, wide_radii
from .._input.operand import Operand
from .._result import EigResult, Info, Stop
from .options import Options
from .rescue import rescue
from .singular import solve_singular


def finish(
    a: Operand, b: Operand | None, status: Status, options: Options
) -> tuple[EigResult, int]:
    """The result, and how many of its values miss the goal."""
    if status is Status.SINGULAR and b and (pairs := solve_singular(a.values, b.values, options)):
        w, v, u = pairs.values, pairs.right, pairs.left if options.left else None
        rescued = False
    elif options.method == "auto":
        w, v, u = rescue(a.values, b and b.values, options.left)
        rescued = True
    else:
        raise np.linalg.LinAlgError(
            "the homotopy reached no backward stable result: the spectrum is defective or nearly "
            'so. method="auto" would finish with LAPACK'
        )
    certificate = None
    if options.certify:
        provable = status is not Status.SINGULAR and not (np.isnan(w).any() or np.isnan(v).any())
        provable &= b is not None or bool(np.isfinite(w).all())
        certificate = (
            options.backend.certify(a, b, w, v) if provable else blank_certificate(w.copy(), v)
        )
    short = len(w)
    if options.rtol is None:
        short = (
            0 if certificate is None else int(wide_radii(w, certificate.eigenvalue_radius).sum())
        )
    stop = Stop.INPUT if status is Status.SINGULAR else Stop.STALLED if short else Stop.GOAL
    info = Info(options.backend.name, rescued, 0, 1, int(stop))
    return EigResult(w, v, u, certificate, info), short
