"""The last rung. A scaling that suits the values may hide how good the vectors are, so those
with wide radii get a proof in the caller's own coordinates."""

import numpy as np

from ..basis.block_basis import block_basis
from ..certificate.transfer import adopt_vectors
from ..homotopy.context import Context
from ..linalg.balance import HARMLESS_BITS
from ..linalg.eigenpairs import Layout
from ..policy import MOST_VECTOR_CONDITION, VECTOR_IN_DOUBLES
from ..prepare.coordinates import Coordinates, scaled_coordinates, similarity_scaling
from ..problem import Problem
from ..publish.doubles import DoubleProof
from ..publish.values import Facts
from ..result import Result
from .given_pairs import scaled_pairs


def prove_remaining_vectors(
    problem: Problem, used: Coordinates, facts: Facts, r: Result, context: Context
) -> None:
    """`r` comes from the coordinates `used`."""
    is_scaled = problem.is_plain_matrix and np.ptp(used.scaling.columns) > HARMLESS_BITS
    if not (is_scaled and (r.certified & (r.eigenvector_radius > VECTOR_IN_DOUBLES)).any()):
        return
    none = np.zeros(problem.order, dtype=int)
    c = scaled_coordinates(problem, similarity_scaling(none))
    if (pairs := scaled_pairs(c, r.eigenvalues, r.eigenvectors)) is None:
        return
    basis = block_basis(c.scaled.a.values, pairs, MOST_VECTOR_CONDITION, context)
    if basis is not None and len(basis.doubtful) == problem.order:
        return
    proof = (
        DoubleProof(c, facts, basis.pairs, len(basis.doubtful))
        if basis
        else DoubleProof(c, facts, pairs)
    )
    if found := proof.publish(True, False, basis and proof.in_one_disc(pairs, basis.doubtful)):
        adopt_vectors(r, found, Layout(r.eigenvalues, problem.is_real).partner, facts.norm)
