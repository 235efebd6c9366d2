"""The eigenbasis at one point of the path, and which values rounding cannot tell apart there."""

from dataclasses import dataclass, replace

import numpy as np

from .._numerics.product import multiply
from .._numerics.rounding import product_error, scaled
from .._result import EigResult
from .._types import Array
from .labels import components, crowds, spread, together

# Values touch if they are nearer than this many times the rounding errors of the segment proof,
# which therefore succeeds on a short step from values that do not.
_TOUCH = 8
# Only near neighbours are joined at once: a Jordan block's errors seem vast until it is one set.
_NEIGHBOURHOOD = 4
# A value that is worse conditioned, beyond the range of the proof, joins its nearest neighbour.
_WORST_CONDITION = 2.0**50
# A larger Jordan block needs steps too short to take, whatever its basis.
_LARGEST_TRIANGLE = 16


@dataclass(frozen=True)
class Point:
    """A matrix of the path, in units of the path's largest entry."""

    matrix: Array
    error: Array  # the exact matrix is within this, entry by entry
    size: Array  # of the entries hereabouts: their rounding decides which values touch


@dataclass(frozen=True)
class Frame:
    point: Point
    values: Array
    vectors: Array  # unit eigenvectors
    basis: Array  # V: eigenvectors, but for a defective set, which has a basis of its subspace
    dual: Array  # Y, about the inverse of V
    sets: Array  # values that touch have one label
    defective: Array  # in a set that lacks eigenvectors
    order: Array  # of the columns, in the solver's result

    def permuted(self, order: Array) -> "Frame":
        return replace(
            self,
            values=self.values[order],
            vectors=self.vectors[:, order],
            basis=self.basis[:, order],
            dual=self.dual[order],
            sets=self.sets[order],
            defective=self.defective[order],
            order=self.order[order],
        )

    def centres(self) -> Array:
        """The values, with the mean of each set in place of its members."""
        centres = self.values.copy()
        for members in crowds(self.sets):
            centres[members] = centres[members].mean()
        return centres


def real_if_possible(x: Array) -> Array:
    return x if np.isrealobj(x) or x.imag.any() else np.ascontiguousarray(x.real)


def build_frame(point: Point, solved: EigResult, exponent: int) -> Frame:
    """`solved` is about the point's matrix times 2^exponent."""
    certificate, a = solved.certificate, point.matrix
    assert certificate is not None
    w = np.nan_to_num(scaled(solved.eigenvalues, -exponent), posinf=0, neginf=0)
    gap, sets = abs(w[:, None] - w), certificate.cluster
    equal = gap <= _TOUCH * product_error(len(w)) * abs(w)
    sets = components(together(sets) | equal)
    while True:
        basis = np.array(certificate.basis, order="C")
        for members in crowds(sets):
            basis[:, members] = _triangular_basis(a, basis[:, members])
        basis = real_if_possible(basis)
        dual = _inverse(basis)
        noise = _TOUCH * product_error(len(w)) * (abs(dual) @ point.size @ abs(basis))
        touching = _touching(gap, noise, sets)
        for i in np.flatnonzero(abs(dual).max(axis=1) > _WORST_CONDITION):
            distance = np.where(sets == sets[i], np.inf, gap[i])
            touching[i, distance.argmin()] = distance.min() < np.inf
        if not touching.any():
            break
        sets = components(together(sets) | touching)
    defective = np.zeros(len(w), dtype=bool)
    for members in crowds(sets):
        block = dual[members] @ multiply(a, basis[:, members]) - np.diag(w[members])
        level = spread(w[members]) + noise[np.ix_(members, members)].max()
        defective[members] = abs(block).max() > 4 * level or not _are_independent(solved, members)
    values = real_if_possible(w)
    return Frame(
        point, values, solved.eigenvectors, basis, dual, sets, defective, np.arange(len(w))
    )


def _are_independent(solved: EigResult, members: Array) -> bool:
    """The vectors of a Jordan block that rounding has split are parallel to 1e-6 or better."""
    return bool(np.linalg.svd(solved.eigenvectors[:, members], compute_uv=False)[-1] > 1e-5)


def _touching(gap: Array, noise: Array, sets: Array) -> Array:
    """Errors N move the difference of two values by about N_ii + N_jj + 2 sqrt(N_ij N_ji)."""
    own, apart = noise.diagonal(), ~together(sets)
    near: Array = apart & (gap <= own[:, None] + own + 2 * np.sqrt(noise * noise.T))
    if near.any():
        nearest = np.where(apart, gap, np.inf).min(axis=0)
        near &= gap <= _NEIGHBOURHOOD * np.minimum(nearest[:, None], nearest)
    return near


def _triangular_basis(a: Array, columns: Array) -> Array:
    """An orthonormal basis in which a block with one eigenvalue is nearly triangular."""
    basis: Array = np.linalg.qr(real_if_possible(columns))[0]
    k = basis.shape[1]
    for j in range(k - 1 if k <= _LARGEST_TRIANGLE else 0):
        block = basis[:, j:].conj().T @ a @ basis[:, j:]
        block -= np.trace(block) / (k - j) * np.eye(k - j)
        rotation = np.linalg.svd(block)[2][::-1].conj().T  # the null vector comes first
        basis = np.hstack([basis[:, :j], basis[:, j:] @ rotation])
    return basis


def _inverse(basis: Array) -> Array:
    """Any matrix will do for the proof, which fails if it is a poor inverse."""
    try:
        inverse: Array = np.linalg.inv(basis)
    except np.linalg.LinAlgError:
        return np.linalg.pinv(basis)
    return inverse if np.isfinite(inverse).all() else np.linalg.pinv(basis)
