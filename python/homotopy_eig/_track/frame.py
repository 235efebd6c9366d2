"""The eigenbasis at one point of the path, and which values rounding cannot tell apart there."""

import contextlib
from dataclasses import dataclass, replace

import numpy as np

from .._numerics.pairs import is_hermitian
from .._numerics.product import multiply
from .._numerics.rounding import product_error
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
    b: "Point | None" = None  # the other matrix of a pencil

    def sides(self) -> list["Point"]:
        return [self] if self.b is None else [self, self.b]

    def is_real(self) -> bool:
        return all(np.isrealobj(side.matrix) for side in self.sides())

    def is_hermitian(self) -> bool:
        return self.b is None and is_hermitian(self.matrix)


@dataclass(frozen=True)
class Frame:
    point: Point
    values: Array
    vectors: Array  # unit eigenvectors
    basis: Array  # V: eigenvectors, but for a defective set, which has a basis of its subspace
    dual: Array  # about the inverse of V
    sets: Array  # values that touch have one label
    defective: Array  # in a set that lacks eigenvectors
    order: Array  # of the columns, in the solver's result
    margin: Array  # a step's disc about each value must be wider than this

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
            margin=self.margin[order],
        )

    def centres(self) -> Array:
        """The values, with the mean of each set in place of its members."""
        centres = self.values.copy()
        for members in crowds(self.sets):
            centres[members] = centres[members].mean()
        return centres


def real_if_possible(x: Array) -> Array:
    return x if np.isrealobj(x) or x.imag.any() else np.ascontiguousarray(x.real)


def build_frame(point: Point, w: Array, vectors: Array, clusters: Array, labels: Array) -> Frame:
    """`clusters` has the vectors, or a basis for each cluster of the `labels`."""
    w, clusters = np.where(np.isfinite(w), w, 0), np.where(np.isfinite(clusters), clusters, 0)
    vectors, gap = np.where(np.isfinite(vectors), vectors, 0), abs(w[:, None] - w)
    equal = gap <= _TOUCH * product_error(len(w)) * abs(w)
    sets = components(together(labels) | equal)
    while True:
        basis = np.array(clusters, order="C")
        for members in crowds(sets):
            basis[:, members] = _triangular_basis(point, basis[:, members])
        basis = real_if_possible(basis)
        dual = inverse(basis)
        rows, size = row_basis(point, basis, dual), point.size @ abs(basis)
        if point.b is not None:
            size += point.b.size @ abs(basis) * abs(w)
        noise = _TOUCH * product_error(len(w)) * (abs(rows) @ size)
        touching = _touching(gap, noise, sets)
        for i in np.flatnonzero(abs(dual).max(axis=1) > _WORST_CONDITION):
            distance = np.where(sets == sets[i], np.inf, gap[i])
            touching[i, distance.argmin()] = distance.min() < np.inf
        if not touching.any():
            break
        sets = components(together(sets) | touching)
    defective = np.zeros(len(w), dtype=bool)
    for members in [] if point.is_hermitian() else crowds(sets):
        block = rows[members] @ multiply(point.matrix, basis[:, members]) - np.diag(w[members])
        level = spread(w[members]) + noise[np.ix_(members, members)].max()
        defective[members] = abs(block).max() > 4 * level or _are_parallel(vectors[:, members])
    order, margin = np.arange(len(w)), np.zeros(len(w))
    return Frame(point, real_if_possible(w), vectors, basis, dual, sets, defective, order, margin)


def is_clear(frame: Frame) -> bool:
    """Whether no values touch, even with the residual counted among the rounding errors."""
    if crowds(frame.sets):
        return False
    point, v, w = frame.point, frame.basis, frame.values
    residual = multiply(point.matrix, v) - (v if point.b is None else point.b.matrix @ v) * w
    noise = _TOUCH * (abs(row_basis(point, v, frame.dual)) @ abs(residual))
    return not _touching(abs(w[:, None] - w), noise, frame.sets).any()


def row_basis(point: Point, basis: Array, dual: Array) -> Array:
    """Y, about the inverse of B V, where `dual` is about that of V."""
    return dual if point.b is None else inverse(multiply(point.b.matrix, basis))


def _are_parallel(vectors: Array) -> bool:
    """Those of a Jordan block that rounding has split are parallel to 1e-6 or better."""
    return bool(np.linalg.svd(vectors, compute_uv=False)[-1] <= 1e-5)


def _touching(gap: Array, noise: Array, sets: Array) -> Array:
    """Errors N move the difference of two values by about N_ii + N_jj + 2 sqrt(N_ij N_ji)."""
    own, apart = noise.diagonal(), ~together(sets)
    near: Array = apart & (gap <= own[:, None] + own + 2 * np.sqrt(noise * noise.T))
    if near.any():
        nearest = np.where(apart, gap, np.inf).min(axis=0)
        near &= gap <= _NEIGHBOURHOOD * np.minimum(nearest[:, None], nearest)
    return near


def _triangular_basis(point: Point, columns: Array) -> Array:
    """An orthonormal basis in which a block with one eigenvalue is nearly triangular."""
    basis: Array = np.linalg.qr(real_if_possible(columns))[0]
    k = basis.shape[1]
    for j in range(k - 1 if k <= _LARGEST_TRIANGLE else 0):
        block = _restricted(point, basis)[j:, j:]
        block -= np.trace(block) / (k - j) * np.eye(k - j)
        rotation = np.linalg.svd(block)[2][::-1].conj().T  # the null vector comes first
        basis = np.hstack([basis[:, :j], basis[:, j:] @ rotation])
    return basis


def _restricted(point: Point, basis: Array) -> Array:
    """T with A X = B X T, for an orthonormal basis X of an invariant subspace."""
    image = multiply(point.matrix, basis)
    if point.b is None:
        return np.asarray(basis.conj().T @ image)
    return np.linalg.lstsq(multiply(point.b.matrix, basis), image, rcond=None)[0]


def inverse(basis: Array) -> Array:
    """Any matrix will do for the proof, which fails if it is a poor inverse."""
    with contextlib.suppress(np.linalg.LinAlgError):
        result: Array = np.linalg.inv(basis)
        if np.isfinite(result).all():
            return result
    return np.linalg.pinv(np.where(np.isfinite(basis), basis, 0))
