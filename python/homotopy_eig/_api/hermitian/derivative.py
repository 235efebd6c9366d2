"""The derivative of Hermitian eigenpairs and its adjoint, in the operations of any array library.

With S = Q^H dB Q and F_ji = 1 / (w_i - w_j) for j != i,

    M = P^H dA P + C * S,    dw = diag M,    dV = V (F * M + s diag S) + V D,

where the imaginary diagonal D keeps the largest entry of each column real, and

    type    P      Q         C_ji    s
    1       V      V         -w_i    -1/2
    2       B V    V         w_j     -1/2
    3       V      B^-1 V    w_i     1/2

Only one triangle of the input is read, so the gradient is 0 in the other.
"""

from typing import Any

from ..._arrays import Parts
from ..._arrays.derivative import Derivative, adjoint, conj
from ..._arrays.home import device_of
from ..._backends.interface import Hermitian
from ..._types import AnyArray


class HermitianDerivative(Derivative):
    def __init__(
        self, problem: Hermitian, xp: Any, parts: Parts, a: AnyArray, b: AnyArray | None = None
    ) -> None:
        values, offset = xp.astype(parts["w"], parts["v"].dtype), xp.zeros_like(parts["v"])
        super().__init__(xp, {**parts, "w": values, "offset": offset})
        v, w = self.right.x, self.right.w
        index = xp.arange(v.shape[-1], dtype=xp.int32, device=device_of(v))
        index = xp.reshape(index, (*(1,) * (v.ndim - 1), v.shape[-1]))
        self.inside = index.mT > index if problem.lower else index.mT < index
        self.diagonal = index.mT == index
        self.p = self._whole(b) @ v if problem.type == 2 else v
        self.q = xp.linalg.solve(self._whole(b), v) if problem.type == 3 else v
        self.c = {1: -w, 2: w.mT, 3: w}[problem.type]
        self.s = self.right.identity * (0.5 if problem.type == 3 else -0.5)

    def _triangle(self, x: AnyArray) -> AnyArray:
        return self.xp.where(self.inside, x, self.xp.where(self.diagonal, x / 2, 0))

    def _whole(self, x: AnyArray) -> AnyArray:
        return _plus_adjoint(self._triangle(x))

    def push(self, *changes: AnyArray) -> Parts:
        xp, side, (da, db) = self.xp, self.right, (*changes, None)[:2]
        m = adjoint(self.p) @ self._whole(da) @ self.p
        s = xp.zeros_like(m) if db is None else adjoint(self.q) @ self._whole(db) @ self.q
        m = m + self.c * s
        z = side.x @ (side.f * m + self.s * s)
        turn = xp.sum(side.pivot * z, axis=-2, keepdims=True)
        return {"w": side.diagonal(m).real, "v": z - side.x * (turn - conj(turn)) / 2}

    def pull(self, gradients: Parts) -> tuple[AnyArray, ...]:
        """The adjoint of `push` for the inner product Re tr(X^H Y), step by step in reverse."""
        side, gv = self.right, gradients["v"]
        along = self.xp.sum(conj(side.x) * gv, axis=-2, keepdims=True)
        inner = adjoint(side.x) @ (gv - side.pivot * (along - conj(along)) / 2)
        gw = self.xp.astype(gradients["w"], gv.dtype)
        gm = conj(side.f) * inner + side.identity * gw[..., None, :]
        gs = conj(self.c) * gm + self.s * inner
        pairs = (self.p, gm), (self.q, gs)
        return tuple(self._triangle(_plus_adjoint(x @ g @ adjoint(x))) for x, g in pairs)


def _plus_adjoint(x: AnyArray) -> AnyArray:
    return x + adjoint(x)
