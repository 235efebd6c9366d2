"""The proof in doubles of one basis of a matrix or pencil, as the caller's numbers. Its bounds are
carried through every rounding on the way. See docs/certificate.md, "The numbers returned"."""

import numpy as np

from ...._numerics.pairs import normalise
from ...._numerics.rounding import UNIT_ROUNDOFF, scaled, scaled_above, up
from ...._types import Array
from .. import policy
from ..certificate.cluster_basis import straighten
from ..certificate.corrections import correct
from ..certificate.enclose import enclose
from ..certificate.enclosure import KEEPS_ORTHOGONAL, Enclosure
from ..certificate.frame import Frame
from ..certificate.labels import cluster_sizes, flag_approximate, label_clusters
from ..certificate.moebius import sum_as_centres
from ..certificate.partition import shared_labels
from ..certificate.subspaces import Unscaling
from ..certificate.transfer import Measured
from ..linalg.balance import BALANCE_RANGE
from ..linalg.eigenpairs import Eigenpairs, Layout
from ..prepare.coordinates import Coordinates
from ..problem import Problem
from ..result import Result, unproved_result
from .values import Facts, publish_columns, settled


def applies(c: Coordinates) -> bool:
    """Other problems need the enclosure entry by entry."""
    is_sharp = not c.moebius.pole and c.turned.uncertainty <= policy.MOST_UNCERTAINTY
    return is_sharp and all(np.ptp(x) <= BALANCE_RANGE for x in c.scaling)


class DoubleProof:
    """The last `block` columns of the basis span an invariant subspace. A Hermitian problem
    brings its own enclosure."""

    def __init__(
        self,
        c: Coordinates,
        facts: Facts,
        basis: Eigenpairs,
        block: int = 0,
        enclosure: Enclosure | None = None,
    ) -> None:
        self.c, self.facts, self.values = c, facts, basis.values
        self.first, self.d = len(basis.values) - block, Unscaling(c.scaling.columns)
        self.layout = Layout(basis.values, c.scaled.is_real)
        self.vectors = self.layout.load_vectors(basis.vectors)
        self.is_plain = c.turned.is_plain_matrix
        frame = Frame(c.turned, self.d.exponents[:, 0])
        self.enclosure = enclosure or enclose(frame, self.values, self.vectors, block)

    @property
    def is_tight(self) -> bool:
        """Whether it has only simple values, and narrow clusters with a basis."""
        e, size = self.enclosure, np.linalg.norm(self.c.turned.a.values)
        has_basis = e.vector_error <= policy.VECTOR_IN_DOUBLES * self.d.lengths(self.vectors)
        is_simple = e.clearance > 0
        narrow = has_basis & (is_simple | (e.radius <= policy.TIGHT * size))
        return self.c.hermitian or not size or bool(is_simple.all() or narrow.all())

    def in_one_disc(self, pairs: Eigenpairs, chosen: Array) -> Result:
        """What stands for the block: these pairs of the scaled problem, in its one disc."""
        w, errors = pairs.values[chosen], np.zeros(len(chosen))
        layout = Layout(w, self.layout.real)
        part = unproved_result(
            w, publish_columns(pairs.vectors[:, chosen], layout, self.d, errors)[0]
        )
        part.eigenvalue_radius = up(abs(w - self.values[-1]) + self.enclosure.radius[-1])
        return part

    def publish(self, stable: bool, left: bool, part: Result | None = None) -> Result | None:
        """`part` has the block's values in the scaled problem, and the caller's vectors. Newton
        steps are all taken, unless the pairs are `stable` and are to stay so. But for a plain
        matrix, None if a value outside the block has no disc, or Hermitian vectors would not be
        orthogonal."""
        e, c = self.enclosure, self.c
        usable = e.step_terms <= KEEPS_ORTHOGONAL if c.hermitian else e.radius < np.inf
        if not (self.is_plain or usable[: self.first].all()):
            return None
        values, v = self.layout.mirrored(self.values + e.shift), self._unscaled(e.basis)
        if self.is_plain and stable and not c.hermitian:
            values, v = correct(e, self._caller_matrix(), self._unscaled(self.vectors))
        r = unproved_result(scaled(values, c.exponent) + 0.0, v)
        chord = self._measure(r)
        if part is not None:
            self._take_vectors(part, r)
            chord[self.first :] = part.eigenvector_radius
        if part is not None or not self.is_plain:
            self._map_values(self.first if self.is_plain else 0, part, r)
        if left:
            self._publish_left(r)
        label_clusters(r)
        self._withdraw_from_clusters(part, r)
        if c.turned.b is not None:
            r.condition[:] = np.inf
        flag_approximate(r, self.facts.norm, np.where(r.eigenvector_radius < np.inf, chord, np.inf))
        return r

    def _caller_matrix(self) -> Array:
        """In the units of B. Its entries only decide on steps."""
        a, d = self.c.turned.a.values, self.d.exponents
        return scaled(a, d - d.T)

    def _unscaled(self, x: Array) -> Array:
        return self.layout.mirrored(normalise(scaled(x, self.d.exponents)))

    def _measure(self, r: Result) -> Array:
        """The bounds of the numbers in the result, from their distances to the enclosure. Returns
        the vectors' radii over their lengths."""
        e, exponent, norm = self.enclosure, self.c.exponent, self.facts.norm
        moved = scaled(r.eigenvalues, -exponent) - self.values
        radius = up(abs(moved - e.shift) + UNIT_ROUNDOFF * abs(moved) + e.radius)
        r.eigenvalue_radius = scaled_above(np.where(radius < np.inf, radius, np.inf), exponent)
        if self.facts.is_zero:
            r.eigenvalue_radius[r.eigenvalues == 0] = 0
        r.certified = up(abs(moved) + scaled_above(r.eigenvalue_radius, -exponent)) < e.clearance
        reference = scaled(e.basis, self.d.exponents)
        r.basis_radius, chord = Measured(r.eigenvectors).from_lines(reference, e.vector_error)
        r.eigenvector_radius = r.basis_radius.copy()
        r.condition = up(np.ldexp(norm.above, norm.exponent - exponent) * e.inverse_norm)
        r.condition[np.isnan(r.condition)] = np.inf
        return chord

    def _take_vectors(self, part: Result, r: Result) -> None:
        """The block's own columns stay as the basis, unless the part has one."""
        last, r.basis = slice(self.first, None), r.eigenvectors.copy()
        r.eigenvectors[:, last], r.eigenvector_radius[last] = (
            part.eigenvectors,
            part.eigenvector_radius,
        )
        if len(part.basis):
            r.basis[:, last], r.basis_radius[last] = part.basis, part.basis_radius
        for group in shared_labels(part.cluster) if self.d.exponents.any() else ():
            straighten(r, self.first + group)

    def _map_values(self, begin: int, part: Result | None, r: Result) -> None:
        """The caller's discs from those of the scaled problem, from column `begin` on."""
        z, radius = self.values.copy(), self.enclosure.radius.copy()
        if part is not None:
            z[self.first :], radius[self.first :] = part.eigenvalues, part.eigenvalue_radius
        centres = sum_as_centres(z[begin:], self.enclosure.shift[begin:])
        layout = Layout(z[begin:], self.layout.real)
        bounds = settled(centres, radius[begin:], layout, self.c, self.facts)
        r.eigenvalues[begin:], r.eigenvalue_radius[begin:], r.least_modulus[begin:] = bounds
        r.certified[begin:] = False

    def _withdraw_from_clusters(self, part: Result | None, r: Result) -> None:
        if self.c.hermitian:  # the bound of a run is about a subspace of several dimensions
            r.eigenvector_radius[cluster_sizes(r.cluster) > 1] = np.inf
        # The part's labels may have linked discs that are apart by less than the slack.
        groups = [] if part is None else shared_labels(part.cluster)
        if any(np.ptp(r.cluster[self.first + group]) for group in groups):
            r.basis_radius[self.first :] = np.inf
            label_clusters(r)

    def _publish_left(self, r: Result) -> None:
        """The rows of Y are right vectors of the transposes, at the same values. Where both proofs
        isolate an eigenvalue in a circle about one value, the circles are nested, so it is the
        same. Columns of zeros are left for the repair."""
        r.left_eigenvectors, rows = np.zeros_like(r.eigenvectors), Unscaling(self.c.scaling.rows)
        if (similarity := self.enclosure.similarity) is None:
            return
        y, layout = similarity.inverse.T, self.layout
        a, b = self.c.turned
        basis, frame = (
            layout.mirrored(y / np.linalg.norm(y, axis=0)),
            Frame(Problem(a.map(np.transpose), b and b.map(np.transpose)), rows.exponents[:, 0]),
        )
        left = enclose(frame, self.values, basis, len(y) - self.first)
        same = (left.clearance > 0) & (self.enclosure.clearance > 0)
        vectors = layout.mirrored(rows.publish(left.basis, 0.0)[0])
        reference, error = (
            scaled(left.basis, rows.exponents),
            np.where(same, left.vector_error, np.inf),
        )
        r.left_eigenvector_radius = Measured(vectors).from_lines(reference, error)[0]
        r.left_eigenvectors[:, : self.first] = vectors[:, : self.first].conj() + 0.0
