"""Takes eigenpairs of the balanced matrix to the caller's matrix, with or without their proof."""

import copy
from dataclasses import replace

import numpy as np

from ..._certificate import Certificate
from ..._numerics.pairs import mirror, normalise
from ..._numerics.rounding import scaled
from ..._types import Array
from .certificate.corrections import correct
from .certificate.enclose import enclose
from .certificate.measure import measure
from .certificate.search import is_tight
from .homotopy.solve import Solution


def publish_values(solution: Solution) -> Array:
    return scaled(solution.values.astype(complex), solution.problem.exponent) + 0.0


def publish_vectors(solution: Solution) -> Array:
    assert solution.vectors is not None
    v = normalise(scaled(solution.vectors, solution.problem.diagonal[:, None]))
    if np.isrealobj(solution.problem.a.values):
        mirror(solution.values, v)
    return v


def publish_proved(a: Array, solution: Solution, hermitian: bool) -> tuple[Certificate, bool]:
    """The certificate, whose centres and basis are the pairs after the proof's Newton step, and
    whether one made for clusters may be tighter."""
    problem, values, basis = solution
    assert basis is not None
    v = publish_vectors(solution)
    enclosure = enclose(problem, values, basis, [], hermitian=hermitian)
    # The step is taken in the solver's units, where no value overflows or is subnormal.
    unscaled = copy.copy(enclosure)
    unscaled.problem = replace(problem, exponent=0)
    values, v = correct(unscaled, scaled(a, -problem.exponent), None, values.astype(complex), v)
    certificate = measure(enclosure, publish_values(solution._replace(values=values)), v)
    return certificate, not (hermitian or problem.norm == 0 or is_tight(enclosure))
