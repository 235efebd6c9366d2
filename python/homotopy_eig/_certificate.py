"""The certificate as the caller sees it."""

import functools
import math
from dataclasses import dataclass, fields

import array_api_compat as compat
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
from ._regions import Count, Disc, HalfPlane, Unlisted, count_discs
from ._types import AnyArray, Array, public


class _Spectrum:
    """What is known of the eigenvalues that are not listed. It is no array, and so is no field."""

    __slots__ = ("_is_finite",)  # none of them is infinite; unset where that is not known
    _is_finite: bool


@public()
@dataclass(eq=False, repr=False, slots=True)
class Certificate(_Spectrum):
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
        exactly k eigenvalues. A partial list may cut a cluster, whose discs then hold at least k.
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
    left_eigenvector_radius
        A true left eigenvector lies within this distance of ``vl[:, i]``; inf if not proved.
    least_modulus
        Where ``w`` is infinite, its eigenvalue is at least this far from 0, and inf means that it
        is exactly infinite. 0 elsewhere.
    indices
        For a Hermitian problem, the disc holds the eigenvalue with this place in the whole
        spectrum, counted from 0 at the lowest. -1 where that is not proved.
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
    left_eigenvector_radius: AnyArray = None
    least_modulus: AnyArray = None
    indices: AnyArray = None

    def __post_init__(self) -> None:
        """Programs and pickles of release 0.1 lack three fields, and those of 0.2 the last."""
        radius = self.eigenvalue_radius
        if self.indices is None and compat.is_array_api_obj(self.cluster):
            self.indices = compat.array_namespace(self.cluster).full_like(self.cluster, -1)
        if self.least_modulus is None and compat.is_array_api_obj(radius):
            xp = compat.array_namespace(radius)
            self.least_modulus = xp.zeros_like(radius)
            if self.left_eigenvector_radius is None:
                self.left_eigenvector_radius = xp.full_like(radius, math.inf)

    def __setstate__(self, state: tuple[None, dict[str, AnyArray]]) -> None:
        for name in FIELDS:
            setattr(self, name, state[1].get(name))
        self._is_finite = state[1].get("_is_finite", False)
        self.__post_init__()

    def count(self, region: Disc | HalfPlane) -> Count:
        """The proved least and greatest number of eigenvalues in a region, with multiplicity.

        Both hold whether or not the boundary belongs to the region. An eigenvalue that is proved
        to be exactly infinite is in no region. The count is of the whole spectrum, also for a
        subset: `indices` places the eigenvalues that are not listed between those that are.

        Examples
        --------
        >>> from homotopy_eig import HalfPlane, homotopy_eig
        >>> homotopy_eig([[-1, 5], [0, -2]]).certificate.count(HalfPlane())
        Count(least=2, most=2)
        """
        rows, columns = getattr(self.basis, "shape", (0, 0))[-2:]
        unlisted = Unlisted(max(rows - columns, 0), getattr(self, "_is_finite", False))
        discs = self.eigenvalues, self.eigenvalue_radius, self.least_modulus, self.indices
        return untraced(_count)(region, unlisted, *discs)

    def __repr__(self) -> str:
        return f"Certificate({describe(self)})"


FIELDS = tuple(field.name for field in fields(Certificate))


def blank_certificate(w: Array, v: Array) -> Certificate:
    """It claims nothing."""
    radius, flags = np.full(w.shape, np.inf), np.zeros(w.shape, dtype=bool)
    bounds = "eigenvalue_radius", "eigenvector_radius", "condition", "basis_radius"
    return Certificate(
        w,
        v,
        cluster=np.zeros(w.shape, dtype=np.int64),
        certified=flags,
        approximate_eigenpair=flags.copy(),
        **{name: radius.copy() for name in bounds},
    )


def _count(region: Disc | HalfPlane, unlisted: Unlisted, *discs: AnyArray) -> Count:
    if (home := home_of(*discs)) is None:
        return Count(**_count_parts(region, unlisted, *map(np.asarray, discs)))
    job = Job(functools.partial(_count_parts, region, unlisted), (1, 1, 1, 1), Count._fields)
    parts = run(job, home, *discs)
    return Count(*(as_scalar(parts[name]) for name in Count._fields))


def _count_parts(
    region: Disc | HalfPlane, unlisted: Unlisted, w: Array, radius: Array, least: Array, at: Array
) -> Parts:
    discs = widen_exactly(w), widen_exactly(radius), widen_exactly(least)
    return count_discs(*discs, at, region, unlisted)._asdict()


def wide_radii(w: Array, radius: Array) -> Array:
    """Which finite values lack six digits, and are not negligible beside the others."""
    size = np.where(np.isfinite(w), abs(w), 0).astype(float)
    allowed = np.maximum(1.1e-6 * size, 1e-10 * size.max(axis=-1, keepdims=True, initial=0))
    return np.asarray(np.isfinite(w) & (radius > allowed))


def describe(certificate: Certificate) -> str:
    """One line on how much is proved. It computes nothing on lazy arrays."""
    certified, radius = certificate.certified, certificate.eigenvalue_radius
    if not (is_concrete(certified) and is_concrete(radius)):
        return f"proofs of shape {tuple(certified.shape)} not yet computed"
    certified, radius = to_host(certified), to_host(radius)
    text = f"{certified.sum()} of {certified.size} certified"
    if certified.size:
        w = to_host(certificate.eigenvalues)
        text += f", largest radius about {radius.max(where=~np.isinf(w), initial=0):.1e}"
        if wide_radii(w, radius).any():
            text += "; rtol asks for smaller ones"
    return text
