"""From a proved round to the caller's numbers, with their bounds carried through every rounding.

See docs/rounds.md, "Coordinates" and "Vectors".
"""

import numpy as np

from ...._numerics.pairs import EPSILON
from ...._numerics.rounding import product_error, scaled, up
from ...._types import Array
from ..certificate.cluster_basis import are_independent, complex_vectors, orthonormal_basis
from ..certificate.labels import flag_approximate, label_clusters
from ..certificate.moebius import ValueBounds
from ..certificate.proved_basis import ProvedBasis
from ..certificate.subspaces import (
    EnclosedSide,
    Unscaling,
    condition_bounds,
    left_side,
    right_side,
)
from ..homotopy.context import Context
from ..linalg.eigenpairs import Layout
from ..linalg.inverse import any_inverse
from ..linalg.long_product import Work
from ..linalg.types import abs1, adjoint
from ..policy import VECTOR_IN_ROUNDS
from ..prepare.coordinates import Coordinates
from ..publish.values import Facts, publish_columns, settled
from ..result import Result, unproved_result
from .regroup import Regrouper, Treatment


def bound_values(
    proved: ProvedBasis, c: Coordinates, facts: Facts, order: Array, z: Array, layout: Layout
) -> ValueBounds:
    """The caller's value for each column order[i]: from z[i] in a group, and from its own centre if
    it is alone. The values get the symmetry of the layout."""
    centres, radii = proved.centres[order], proved.radii[order]
    labels = proved.decoupling.labels
    for group in proved.decoupling.groups:
        places = labels[order] == labels[group[0]]
        centres.high[places], centres.low[places] = z[places], 0
        radii[places] = proved.reach(group, z[places])
    return settled(centres, radii, layout, c, facts)


class RoundPublisher:
    def __init__(self, proved: ProvedBasis, c: Coordinates, facts: Facts, context: Context) -> None:
        """A group takes the eigenvalues of its block, so that its values keep the traces."""
        self.proved, self.c, self.facts, self.context = proved, c, facts, context
        self.d, values = Unscaling(c.scaling.columns), proved.basis.values
        infinite = np.zeros(len(values), dtype=bool)
        if c.moebius.is_turned:
            before = bound_values(proved, c, facts, np.arange(len(values)), values, proved.layout)
            infinite = np.isinf(before.value)
        self.regrouping = r = Regrouper(
            proved, c.hermitian, lambda centre: EPSILON * centre + facts.negligible, context
        ).run(lambda group: Treatment.FLATTEN if infinite[group].all() else Treatment.SOLVE)
        self.order = r.order  # the column of the round that each value comes from
        self.layout = Layout(r.values, proved.layout.real)
        self.is_single = proved.is_single[r.order]

    def run(self, left: bool, largest: int, work: Work) -> Result:
        """A cluster above the order `largest` gets no orthonormal basis."""
        w, radius, least = bound_values(
            self.proved, self.c, self.facts, self.order, self.regrouping.values, self.layout
        )
        result = unproved_result(w)
        result.eigenvalue_radius, result.least_modulus = radius, least
        right = right_side(self.proved, self.d)
        self._publish_right(result, right)
        if left or self.c.scaled.b is None:
            self._publish_left(result, right, left)
        if not self.c.hermitian:
            self._publish_bases(result, largest, work)
        label_clusters(result)
        flag_approximate(result, self.facts.norm, result.eigenvector_radius)
        return result

    def _publish_right(self, result: Result, right: EnclosedSide) -> None:
        """The exact basis of a group takes the same mix. A stored column is no farther from it than
        the complex vectors of its pair are."""
        error = np.maximum(right.error, right.error[self.proved.layout.partner])[self.order]
        length, mixed = right.length[self.order], np.zeros(len(error), dtype=bool)
        for columns, z in self.regrouping.mixes:
            rough = error[columns] + product_error(len(z)) * (length[columns] + error[columns])
            error[columns], mixed[columns] = rough @ abs1(z), True
        error = up(np.where(mixed, self.layout.add_within_pairs(error), error))
        result.eigenvectors, result.basis_radius = publish_columns(
            self.regrouping(right.columns), self.layout, self.d, error
        )
        result.eigenvector_radius = np.where(self.is_single, result.basis_radius, np.inf)

    def _publish_left(self, result: Result, right: EnclosedSide, wanted: bool) -> None:
        """The condition needs the lengths of the left vectors too."""
        rows, norm = Unscaling(self.c.scaling.rows), self.facts.norm
        left = left_side(self.proved, rows, wanted)
        if self.c.scaled.b is None:
            size = up(scaled(np.array(norm.above), norm.exponent - self.c.exponent))
            exponent = self.d.exponent + rows.exponent
            mu = condition_bounds(self.proved, right.length, left.length, exponent, size)
            result.condition = mu[self.order]
        if not wanted:
            return
        mixes = [
            (columns, adjoint(inverse))
            for columns, z in self.regrouping.mixes
            if (inverse := any_inverse(z, self.context.noise)) is not None
        ]
        error = np.where(self.is_single, left.error[self.order], np.inf)
        result.left_eigenvectors, result.left_eigenvector_radius = publish_columns(
            self.regrouping._replace(mixes=mixes)(left.columns), self.layout, rows, error
        )

    def _publish_bases(self, result: Result, largest: int, work: Work) -> None:
        labels, v = self.proved.decoupling.labels, None
        for group in (group for group in self.proved.decoupling.groups if len(group) <= largest):
            places = labels[self.order] == labels[group[0]]
            is_sharp = result.basis_radius[places].max() <= VECTOR_IN_ROUNDS
            if is_sharp and are_independent(result.eigenvectors[:, places]):
                continue
            if v is None:
                v = complex_vectors(self.proved.basis)
            if (found := orthonormal_basis(self.proved, v, group, self.d, work)) is None:
                continue
            columns, radii = self.d.publish(*found)
            if not is_sharp and radii.max() > result.basis_radius[places].max():
                continue
            if not len(result.basis):
                result.basis = result.eigenvectors.copy()
            result.basis[:, places], result.basis_radius[places] = columns, radii
