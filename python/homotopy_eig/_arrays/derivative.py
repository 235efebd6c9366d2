"""The derivative of simple eigenpairs and its adjoint, in the operations of any array library.

With X the eigenvectors, M = (B X)^-1 (dA X - dB X W) and F_ji = 1 / (w_i - w_j) for j != i,

    dw = diag M,    dX = X (F * M) + X D,

where the diagonal D keeps each column at length 1 and its largest entry real. The rows of (B X)^-1
are left eigenvectors, so for B = I the first is the paper's <dA v, u> / <v, u>.

At a semisimple eigenvalue only the sum over its copies of diag M has a meaning. So the adjoint
holds for a gradient that is the same on all copies, as that of a symmetric function is. Forward
mode cannot see the function, and gives each copy its entry of diag M.

A differentiated call computes the vectors and the proof even with `certify=False`, since they
decide what has a derivative. A cluster counts as semisimple if A - w B vanishes on its proved
subspace but for rounding, and for `homotopy_eigh` always. A loss counts as symmetric if its
gradient agrees on all copies to half the digits. PyTorch and JAX share the gradient of `max`
equally among exact ties, so there `w.real.max()` gets that of the copies' mean.

Where there is no derivative, PyTorch's `backward` raises `torch.linalg.LinAlgError`. JAX,
`torch.vmap` and, but for the copies above, forward mode give NaN. Second derivatives are NaN, or
raise, unless all of a matrix's eigenvalues are certified. Derivatives are computed in the
result's precision, and the certificate's fields are constants.
"""

import math
from collections.abc import Sequence
from typing import Any

import array_api_compat as compat

from .._types import AnyArray
from .home import device_of
from .job import Job, Parts
from .semisimple import NO_GROUP

DIFFERENTIABLE = ("w", "v", "u")
NEEDED = (*DIFFERENTIABLE, "offset", "certified", "group")
# Gradients on equal eigenvalues may differ by this times the values' relative distance.
_CURVATURE = 1e4


def conj(x: AnyArray) -> AnyArray:
    """PyTorch's own is a view, on which its vectorised forward mode fails."""
    if compat.is_torch_array(x):
        return x.real - 1j * x.imag if x.is_complex() else x
    return x.conj()


def adjoint(x: AnyArray | None) -> AnyArray:
    return None if x is None else conj(x).mT


class _Side:
    """Right eigenpairs. Where no derivative exists, finite numbers stand in for it."""

    def __init__(
        self, xp: Any, w: AnyArray, x: AnyArray, b: AnyArray, simple: AnyArray, used: AnyArray
    ) -> None:
        index = xp.arange(w.shape[-1], dtype=xp.int32, device=device_of(w))
        index = xp.reshape(index, (*(1,) * (w.ndim - 1), 1, w.shape[-1]))  # ranks may be strict
        self.on_diagonal = diagonal = index.mT == index
        identity = xp.astype(diagonal, w.dtype)
        usable = xp.any(used, axis=-1, keepdims=True)
        self.xp, self.identity, self.w = xp, identity, xp.where(usable, w, 0)[..., None, :]
        self.x = xp.where(usable[..., None], x, identity)
        self.bx = self.x if b is None else xp.where(usable[..., None], b @ self.x, identity)
        apart = simple[..., None, :] & ~diagonal
        self.f = xp.where(apart, 1 / xp.where(apart, self.w - self.w.mT, 1), 0)
        size = abs(self.x.real)
        largest = xp.argmax(size, axis=-2, keepdims=True) if w.shape[-1] else index
        at_pivot = (index.mT == xp.astype(largest, xp.int32)) & (size > 0)
        pivot = xp.where(at_pivot, 1 / xp.where(at_pivot, self.x.real, 1), 0)
        self.pivot = xp.astype(pivot, w.dtype)  # e_p / x_p

    def _column_sums(self, x: AnyArray) -> AnyArray:
        return self.xp.sum(x, axis=-2, keepdims=True)

    def diagonal(self, m: AnyArray) -> AnyArray:
        """PyTorch's vectorised forward mode cannot batch `linalg.diagonal`."""
        return self.xp.sum(self.xp.where(self.on_diagonal, m, 0), axis=-2)

    def push(self, da: AnyArray, db: AnyArray) -> tuple[AnyArray, AnyArray]:
        x = self.x
        m = self.xp.linalg.solve(self.bx, da @ x if db is None else da @ x - db @ x * self.w)
        z = x @ (self.f * m)
        along, turn = self._column_sums(conj(x) * z), self._column_sums(self.pivot * z)
        d = (along + conj(along) + turn - conj(turn)) / 2  # Re(along) + i Im(turn)
        return self.diagonal(m), z - x * d

    def pull(self, gw: AnyArray, gx: AnyArray) -> tuple[AnyArray, AnyArray]:
        """The adjoint of `push` for the inner product Re tr(P^H Q), step by step in reverse."""
        x, along = self.x, self._column_sums(conj(self.x) * gx)
        gz = gx - x * along.real - 1j * self.pivot * along.imag
        gm = conj(self.f) * (adjoint(x) @ gz) + self.identity * gw[..., None, :]
        gr = self.xp.linalg.solve(adjoint(self.bx), gm)
        return gr @ adjoint(x), -gr @ adjoint(x * self.w)


class Derivative:
    """At one result. `exists` tells, for each output, which of its entries have a derivative.

    `offset` leads from v to the certificate's basis, which is invertible also beside a defective
    cluster. The formula for dX needs true eigenvectors, so it holds only without such a cluster.

    A problem of another kind overrides `push` and `pull`, with one argument or result an input.
    """

    def __init__(self, xp: Any, parts: Parts, *matrices: AnyArray) -> None:
        b = matrices[1] if len(matrices) == 2 else None
        w, offset = parts["w"], parts["offset"]
        self.xp, self.group = xp, parts["group"]
        grouped = self.group != NO_GROUP
        # Simple eigenvalues may have become equal when they were rounded to single precision.
        equals = xp.sum(xp.astype(w[..., :, None] == w[..., None, :], xp.int32), axis=-1)
        value = parts["certified"] & grouped & (equals == 1)
        vector = value & xp.all(grouped | xp.all(offset == 0, axis=-2), axis=-1, keepdims=True)
        self.exists = {"w": grouped, "v": vector[..., None, :], "u": vector[..., None, :]}
        self.simple = value
        self.right = _Side(xp, w, parts["v"] + offset, b, value, grouped)
        # Left vectors are right ones of (A^H, B^H).
        self.left = None
        if "u" in parts:
            self.left = _Side(xp, conj(w), parts["u"], adjoint(b), vector, vector)
        # The formulas' own derivatives need every vector's.
        self.twice = xp.all(value, axis=-1, keepdims=True)[..., None]

    def admits(self, name: str, gradient: AnyArray) -> AnyArray:
        """Where `pull` is right for this gradient with respect to an output."""
        fine = (self.simple if name == "w" else self.exists[name]) | (gradient == 0)
        if name != "w" or not gradient.shape[-1]:
            return fine
        xp, g, w, group = self.xp, gradient[..., None, :], self.right.w, self.group[..., None, :]
        size, span = (xp.max(abs(x), axis=-1, keepdims=True) for x in (g, w))
        distance = abs(w - w.mT) / xp.where(span > 0, span, 1)
        equal = (
            abs(g - g.mT) <= float(xp.finfo(size.dtype).eps) ** 0.5 * size + _CURVATURE * distance
        )
        return fine | xp.all((group.mT != NO_GROUP) & (equal | (group != group.mT)), axis=-1)

    def push(self, *changes: AnyArray) -> Parts:
        da, db = (*changes, None)[:2]
        tangents = dict(zip(("w", "v"), self.right.push(da, db), strict=True))
        if self.left is not None:
            tangents["u"] = self.left.push(adjoint(da), adjoint(db))[1]
        return tangents

    def pull(self, gradients: Parts) -> tuple[AnyArray, ...]:
        ga, gb = self.right.pull(gradients["w"], gradients["v"])
        if self.left is None:
            return ga, gb
        more_a, more_b = self.left.pull(self.left.xp.zeros_like(gradients["w"]), gradients["u"])
        return ga + adjoint(more_a), gb + adjoint(more_b)


def derivative_of(job: Job, xp: Any, parts: Parts, arrays: Sequence[AnyArray]) -> Derivative:
    """`arrays` are the inputs that are not fixed."""
    rule: type[Derivative] = job.rule or Derivative
    return rule(xp, parts, *like_vectors(xp, job.with_fixed(arrays), parts["v"]))


def like_vectors(xp: Any, inputs: Sequence[AnyArray], v: AnyArray) -> list[AnyArray]:
    """The matrices or their tangents, with the type, the leading axes and the sharding of v."""
    device, kind = device_of(v), complex if is_complex(xp, v) else float
    cast = [
        xp.asarray(x.astype(kind), dtype=v.dtype, device=device)
        if compat.is_numpy_array(x)
        else xp.astype(x, v.dtype)
        for x in inputs
    ]
    rows = xp.ones_like(v[..., :1], dtype=xp.bool)
    return [xp.where(rows, x, 0) for x in cast]


def is_complex(xp: Any, x: AnyArray) -> bool:
    return bool(xp.isdtype(x.dtype, "complex floating"))


def nan_like(xp: Any, x: AnyArray) -> complex:
    """NaN in each part that x has."""
    return complex(math.nan, math.nan) if is_complex(xp, x) else math.nan
