"""Takes the Newton step that the proof has computed, where that keeps the result stable."""

import numpy as np

from ...._numerics.pairs import (
    EPSILON,
    backward_errors,
    is_real,
    keeps_traces,
    mirror,
    normalise,
    stability_limit,
)
from ...._numerics.rounding import scaled
from ...._types import Array
from .enclosure import Enclosure

_SHORT_STEP = 0.1
_KEEPS_ORTHOGONAL = 1e-8  # the step's square is below rounding


@np.errstate(all="ignore")
def correct(
    enclosure: Enclosure, a: Array, b: Array | None, w: Array, v: Array
) -> tuple[Array, Array]:
    """Better eigenpairs of the caller's (a, b), whose present ones the enclosure was made from."""
    problem = enclosure.problem
    values = enclosure.centres + enclosure.shift
    if enclosure.pole is not None:
        values = enclosure.pole + 1 / values
    values = np.where(np.isfinite(w), scaled(values, problem.exponent), w)
    vectors = normalise(scaled(enclosure.basis, problem.diagonal[:, None]))
    isolated = enclosure.clearance > 0
    if is_real(a, b):
        mirror(w, values, vectors)
    if enclosure.hermitian:
        keep = not (enclosure.step_terms <= _KEEPS_ORTHOGONAL).all()
        return np.where(isolated, values, w), v if keep else vectors
    errors = backward_errors(a, b, values, vectors)
    taken = (enclosure.step_terms <= _SHORT_STEP) & (errors <= stability_limit(len(a)))
    if is_real(a, b):
        first = np.flatnonzero(w.imag > 0)
        taken[first + 1] = taken[first] = taken[first] & (values[first].imag > 0)
    if b is None and not keeps_traces(a, np.where(taken, values, w)):
        taken &= abs(values - w) <= scaled(np.array(EPSILON * problem.norm), problem.exponent)
    return np.where(taken, values, w), np.where(taken, vectors, v)
