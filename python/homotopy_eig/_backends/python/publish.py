"""Takes eigenpairs of the balanced matrix to the caller's matrix, and carries their bounds through
every rounding on the way. See docs/certificate.md, "The numbers returned"."""

import numpy as np

from ..._input.operand import Operand
from ..._numerics.pairs import mirror, normalise
from ..._numerics.rounding import UNIT_ROUNDOFF, scaled, scaled_above, underflow_unit, up
from ..._types import Array
from .basis.block_basis import are_separate, block_basis
from .certificate.corrections import correct
from .certificate.enclose import enclose
from .certificate.enclosure import Enclosure
from .certificate.labels import NormBounds, cluster_sizes, flag_approximate, label_clusters
from .certificate.transfer import Measured
from .homotopy.context import Context
from .homotopy.solve import Solution
from .linalg.balance import balance
from .linalg.block_triangular import block_triangular_form
from .problem import Problem
from .result import Result, unproved_result

_TIGHT = 5e-13  # of the norm; a proof made for clusters may do better than this


def publish(solution: Solution) -> Result:
    """Without a certificate."""
    b, values, v = solution
    if v is not None:
        v = normalise(scaled(v, b.diagonal[:, None]))
        if np.isrealobj(b.matrix):
            mirror(values, v)
    return unproved_result(scaled(values.astype(complex), b.exponent) + 0.0, v)


def publish_proved(
    a: Array, solution: Solution, hermitian: bool, block: int = 0
) -> tuple[Result, bool]:
    """The pairs after the proof's Newton step. False if a cluster is wide or has no basis, so that
    a proof in long numbers may do better."""
    b, values, basis = solution
    assert basis is not None
    enclosure = enclose(b, values, basis, hermitian, block)
    # The step is taken in the solver's units, where no value overflows or is subnormal.
    in_units = scaled(a, -b.exponent)
    values, v = correct(enclosure, in_units, publish(solution).eigenvectors)
    r = unproved_result(scaled(values, b.exponent) + 0.0, v)
    _measure(r, enclosure, NormBounds(Operand(a)))
    narrow = enclosure.radius <= _TIGHT * np.linalg.norm(in_units)
    tight = (enclosure.clearance > 0) | (narrow & (enclosure.vector_error < np.inf))
    return r, hermitian or bool(tight.all())


def may_gain_by_block(solution: Solution, first: Result, needs_bases: bool) -> bool:
    """`first` is the result of the first proof. One circle cannot improve on several clusters that
    it has told apart. Substitution serves a triangular matrix, but for multiple values' bases."""
    b = solution.balanced.matrix
    if (np.bincount(first.cluster) > 1).sum() > 1:
        return False
    return len(block_triangular_form(b).blocks) < len(b) or (
        needs_bases and not are_separate(solution.values, float(np.linalg.norm(b))).all()
    )


def publish_with_block(a: Array, solution: Solution, context: Context) -> Result | None:
    """The doubtful pairs stay as they are, and `basis` has the block's columns in their place."""
    first = publish(solution)
    if not np.isfinite(first.eigenvalues).all() or not (found := block_basis(solution, context)):
        return None
    count, in_block = len(found.doubtful), Solution(solution.balanced, found.values, found.vectors)
    r, last = publish_proved(a, in_block, False, count)[0], slice(-count, None)
    r.basis, w = r.eigenvectors.copy(), first.eigenvalues[found.doubtful]
    moved = abs(w - r.eigenvalues[last])
    r.eigenvalue_radius[last] = up(moved + r.eigenvalue_radius[last], floor=3 * underflow_unit())
    r.eigenvalues[last], r.eigenvectors[:, last] = w, first.eigenvectors[:, found.doubtful]
    is_doubtful = np.isin(np.arange(len(a)), found.doubtful)
    r = r.permuted(np.argsort(np.argsort(is_doubtful, kind="stable")))  # as in the first pass
    label_clusters(r)
    return r


def prove_given(problem: Problem, w: Array, v: Array) -> Result:
    """What the pairs prove by themselves. That is nothing but for a plain matrix."""
    if problem.b is not None or not problem.is_plain:
        return unproved_result(w, v)
    a = problem.a.values.astype(complex)
    b = balance(a, block_triangular_form(a))
    values, basis = scaled(w, -b.exponent), normalise(scaled(normalise(v), -b.diagonal[:, None]))
    if not (np.isfinite(values).all() and np.isfinite(basis).all()):
        return unproved_result(w, v)
    return publish_proved(a, Solution(b, values, basis), False)[0]


def _measure(r: Result, enclosure: Enclosure, norm: NormBounds) -> None:
    """The certificate of the numbers in the result, from their distances to the enclosure."""
    b = enclosure.balanced
    moved = scaled(r.eigenvalues, -b.exponent) - enclosure.values
    radius = up(abs(moved - enclosure.shift) + UNIT_ROUNDOFF * abs(moved) + enclosure.radius)
    r.eigenvalue_radius = scaled_above(np.where(radius < np.inf, radius, np.inf), b.exponent)
    if not b.matrix.any():
        r.eigenvalue_radius[r.eigenvalues == 0] = 0
    radius = scaled_above(r.eigenvalue_radius, -b.exponent)
    r.certified = up(abs(moved) + radius) < enclosure.clearance
    reference = scaled(enclosure.basis, b.diagonal[:, None])
    r.basis_radius, chord = Measured(r.eigenvectors).from_lines(reference, enclosure.vector_error)
    r.eigenvector_radius = r.basis_radius.copy()
    r.condition = up(np.ldexp(norm.above, norm.exponent - b.exponent) * enclosure.inverse_norm)
    r.condition[np.isnan(r.condition)] = np.inf
    label_clusters(r)
    if enclosure.hermitian:  # vector_error may be about a subspace of several dimensions
        r.eigenvector_radius[cluster_sizes(r.cluster) > 1] = np.inf
    flag_approximate(r, norm, np.where(r.eigenvector_radius < np.inf, chord, np.inf))
