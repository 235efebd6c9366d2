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
from ._numerics.kinds import kinds_of, tally
from ._numerics.kinds import wide_radii as wide_radii
from ._numerics.listing import Row, as_html, as_text, proved_rows
from ._numerics.sensitivity import projector_norms
from ._regions import Count, Disc, HalfPlane, Unlisted, count_discs
from ._types import AnyArray, Array, public


class _Spectrum:
    """What is known of the eigenvalues that are not listed. It is no array, and so is no field."""

    __slots__ = ("_is_finite",)  # none of them is infinite; unset where that is not known
    _is_finite: bool

    def _note_finite(self, is_finite: bool | np.bool_) -> None:
        self._is_finite = bool(is_finite)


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
        An upper bound on the condition number mu of Bürgisser and Cucker; inf if not proved. It
        may be far above mu. `eigenvalue_condition` tells which eigenvalues are sensitive.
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
        self._note_finite(state[1].get("_is_finite", False))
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

    @property
    def eigenvalue_condition(self) -> AnyArray:
        """An estimate, not a bound: ``1 / abs(y.conj() @ x)`` for unit left and right vectors.

        To first order a perturbation moves an eigenvalue by at most this times its 2-norm. It is
        inf where the value is not `certified`, as in a cluster. For a pencil it is that of the
        matrix ``inv(b) @ a``: the norm of the spectral projector. Each use inverts `basis`.
        Estimates above 1e16 may be far off.

        It is NaN where the basis does not tell: for a polynomial, for a subset of a pencil, and
        where the vectors are dependent to working precision.

        Examples
        --------
        >>> from homotopy_eig import homotopy_eig
        >>> proof = homotopy_eig([[1, 1e4, 0], [0, 2, 0], [0, 0, 5]]).certificate
        >>> proof.eigenvalue_condition.round().tolist()
        [10000.0, 10000.0, 1.0]
        """
        arrays = self.basis, self.certified, self.condition, self.eigenvalue_radius
        return untraced(_eigenvalue_condition)(*arrays)

    def __repr__(self) -> str:
        summary, rows = describe(self)
        return as_text(f"Certificate({summary})", rows)

    def _repr_html_(self) -> str:
        summary, rows = describe(self)
        return as_html(f"Certificate({summary})", rows)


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


def _condition_parts(basis: Array, certified: Array, mu: Array, radius: Array) -> Parts:
    rows, columns = basis.shape[-2:]
    if rows == columns and basis.size:
        found = projector_norms(widen_exactly(basis), float(np.finfo(basis.dtype).eps))
    else:  # of a subset, only a Hermitian matrix has a finite mu
        found = np.where(np.isfinite(mu) & (rows > columns), 1, np.nan)
    with np.errstate(over="ignore"):
        return {"condition": np.where(certified, found, np.inf).astype(radius.dtype)}


def _eigenvalue_condition(*arrays: AnyArray) -> AnyArray:
    if (home := home_of(*arrays)) is None:
        return _condition_parts(*map(np.asarray, arrays))["condition"]
    return run(Job(_condition_parts, (2, 1, 1, 1), ("condition",)), home, *arrays)["condition"]


def describe(certificate: Certificate) -> tuple[str, list[Row]]:
    """One line on how much is proved, and the values. It computes nothing on lazy arrays."""
    c = certificate
    parts = c.eigenvalues, c.eigenvalue_radius, c.least_modulus, c.certified
    if not all(map(is_concrete, parts)):
        return f"proofs of shape {tuple(c.certified.shape)} not yet computed", []
    w, radius, beyond, certified = (np.asarray(to_host(x)) for x in parts)
    text = tally(kinds := kinds_of(w, radius, certified))
    if np.isfinite(w).any():
        text += f", largest radius about {radius.max(where=np.isfinite(w), initial=0):.1e}"
        if wide_radii(w, radius).any():
            text += "; rtol asks for smaller ones"
    return text, proved_rows(w, radius, beyond, kinds)
