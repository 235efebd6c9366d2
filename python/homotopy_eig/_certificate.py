"""The certificate as the caller sees it."""

import functools
from dataclasses import dataclass, fields

import numpy as np

from ._arrays import (
    Job,
    Parts,
    as_scalar,
    home_of,
    is_concrete,
    run,
    to_host,
    untraced,
    widen_exactly,
)
from ._regions import Count, Disc, HalfPlane, count_discs
from ._types import AnyArray, Array, public


@public()
@dataclass(eq=False, repr=False, slots=True)
class Certificate:
    """Theorems about the exact matrix passed in and the exact numbers returned.

    Every rounding error is accounted for. A proof that fails gives a wider radius or a false flag.
    All fields but `basis` have the shape of the eigenvalues.

    Attributes
    ----------
    eigenvalues
        The centres ``w`` of the discs.
    basis
        The eigenvectors, but for defective clusters, whose columns span their invariant subspace.
    eigenvalue_radius
        The true eigenvalues, counted with multiplicity, pair off one to one with ``w``, each
        within its radius.
    cluster
        Integer labels. Discs of different clusters are disjoint, so the k discs of a cluster hold
        exactly k eigenvalues.
    certified
        This disc holds exactly one eigenvalue, and it is simple.
    eigenvector_radius
        A true eigenvector lies within this 2-norm distance of ``v[:, i]``; inf if not proved.
    condition
        An upper bound on the condition number mu of Bürgisser and Cucker; inf if not proved.
    approximate_eigenpair
        Newton's method converges quadratically from this pair at once.
    basis_radius
        The invariant subspace of a cluster has a basis whose vectors lie within these 2-norm
        distances of the cluster's columns of `basis`; inf if not proved.
    """

    eigenvalues: AnyArray
    basis: AnyArray
    eigenvalue_radius: AnyArray
    cluster: AnyArray
    certified: AnyArray
    eigenvector_radius: AnyArray
    condition: AnyArray
    approximate_eigenpair: AnyArray
    basis_radius: AnyArray

    def count(self, region: Disc | HalfPlane) -> Count:
        """The proved least and greatest number of eigenvalues in a region, with multiplicity.

        Both hold whether or not the boundary belongs to the region.

        Examples
        --------
        >>> from homotopy_eig import HalfPlane, homotopy_eig
        >>> homotopy_eig([[-1, 5], [0, -2]]).certificate.count(HalfPlane())
        Count(least=2, most=2)
        """
        return untraced(_count)(region, self.eigenvalues, self.eigenvalue_radius)

    def __repr__(self) -> str:
        return f"Certificate({describe(self)})"


FIELDS = tuple(field.name for field in fields(Certificate))


def _count(region: Disc | HalfPlane, w: AnyArray, radius: AnyArray) -> Count:
    if (home := home_of(w, radius)) is None:
        return Count(**_count_parts(region, np.asarray(w), np.asarray(radius)))
    job = Job(functools.partial(_count_parts, region), (1, 1), Count._fields)
    parts = run(job, home, w, radius)
    return Count(*(as_scalar(parts[name]) for name in Count._fields))


def _count_parts(region: Disc | HalfPlane, w: Array, radius: Array) -> Parts:
    return count_discs(widen_exactly(w), widen_exactly(radius), region)._asdict()


def describe(certificate: Certificate) -> str:
    """One line on how much is proved. It computes nothing on lazy arrays."""
    certified, radius = certificate.certified, certificate.eigenvalue_radius
    if not (is_concrete(certified) and is_concrete(radius)):
        return f"proofs of shape {tuple(certified.shape)} not yet computed"
    certified, radius = to_host(certified), to_host(radius)
    text = f"{certified.sum()} of {certified.size} certified"
    if certified.size:
        text += f", largest radius about {radius.max():.1e}"
    return text
