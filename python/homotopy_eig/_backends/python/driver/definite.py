"""Hermitian matrices and definite pencils as eigh returns them: ascending values with their
indices, and vectors that are orthonormal in the metric. See docs/hermitian.md."""

import numpy as np

from ...._numerics.rounding import rounds_to_nearest
from ...interface import Hermitian, Request, Status
from .. import policy
from ..homotopy.context import Context
from ..prepare.congruence import Congruence, product_as_pencil
from ..prepare.massless import condensed
from ..problem import Problem, may_be_nonzero
from ..publish.indices import prove_indices
from ..publish.mapped import map_result, with_infinite
from ..publish.metric import metric_factors, stretch
from ..result import Result, UnsolvedError
from .ladder import solve_problem


def solve_definite(problem: Problem, form: Hermitian, request: Request, context: Context) -> Result:
    """All the pairs, whatever the subset."""
    if not problem.is_finite:
        raise UnsolvedError(Status.NOT_FINITE)
    (a, b), bits = problem, policy.congruence_bits(request.rtol)
    massless = np.asarray([] if b is None else ~may_be_nonzero(b).any(axis=0), dtype=bool)
    if b is not None and form.type != 1:
        r = _solve_congruent(product_as_pencil(a, b, form.type, bits), request, context)
        if not r.is_definite:  # then nothing shows that X is invertible
            r = r.without_claims()
        massless[:] = False
    elif b is not None and massless.any():
        if (c := condensed(a, b, massless, bits)) is None:
            return with_infinite(None, massless)
        r = _solve_congruent(c, request, context)
    else:
        r = _solve_pencil(problem, request, context)
    # All discs of a whole result are worth more than the index of one that has overflowed.
    if (r.is_definite or b is None) and (form.has_subset or np.isfinite(r.eigenvalue_radius).all()):
        prove_indices(r)
    if b is not None and (b.tails or b.error is not None):  # exact input was not rounded
        r.least_mass = 1
    return with_infinite(r, massless) if massless.any() else r


def _solve_pencil(problem: Problem, request: Request, context: Context) -> Result:
    r = solve_problem(problem, request, context)
    if not request.vectors:
        r.eigenvectors = r.basis = r.eigenvectors[:0]
    elif problem.b is not None:
        stretch(r, metric_factors(r.eigenvectors, problem.b.values))
    return r


def _solve_congruent(c: Congruence, request: Request, context: Context) -> Result:
    if not rounds_to_nearest():
        raise FloatingPointError("this problem needs a thread that rounds to nearest")
    atol = request.atol and float(np.ldexp(request.atol, -c.exponent))
    r = _solve_pencil(c.pencil, request._replace(atol=atol), context)
    map_result(r, c)
    r.least_mass = min(r.least_mass, c.least_mass)
    return r
