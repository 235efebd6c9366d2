"""A problem on which the backend has given up."""

import numpy as np

from .._backends.interface import Status
from .._certificate import blank_certificate, wide_radii
from .._input.operand import Operand
from .._numerics.pairs import unit_scale
from .._numerics.rounding import scaled
from .._result import EigResult, Info, Stop
from .._types import Array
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
        if options.definite and b is not None:
            w = np.where(np.isinf(w), _rayleigh_quotients(a.values, b.values, v), w)
        rescued = True
    else:
        raise np.linalg.LinAlgError(
            "the homotopy reached no backward stable result: the spectrum is defective or nearly "
            'so. method="auto" would finish with LAPACK'
        )
    certificate = None
    if options.certify:
        provable = status is not Status.SINGULAR and not (np.isnan(w).any() or np.isnan(v).any())
        provable &= (b is not None and not options.definite) or bool(np.isfinite(w).all())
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


@np.errstate(all="ignore")
def _rayleigh_quotients(a: Array, b: Array, v: Array) -> Array:
    """A definite pencil has no infinite value. QZ gives one, with no sign, where b is small."""
    (a, a_exponent), (b, b_exponent) = unit_scale(a), unit_scale(b)
    above, below = ((v.conj() * (x @ v)).real.sum(axis=0) for x in (a, b))
    return scaled(above / abs(below), a_exponent - b_exponent)
