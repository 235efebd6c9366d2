"""The derivative of a polynomial's eigenpairs and its adjoint, in the operations of any library.

It is that of the companion pencil, whose vectors are Z = (V, V W, ..., V W^(d-1)). Only the last
block of its residual changes, so with Y the last n columns of (B Z)^-1,

    M = -Y sum_k dA_k V W^k,    dw = diag M,    dV = V (F * M) + V D,

where F and D are as for a matrix. It needs every eigenvalue to be finite and simple.
"""

from typing import Any

from ..._arrays import Parts
from ..._arrays.derivative import Derivative, adjoint, conj, like_vectors
from ..._types import AnyArray


class PolynomialDerivative(Derivative):
    def __init__(self, xp: Any, parts: Parts, *coefficients: AnyArray) -> None:
        v, degree = parts["v"], len(coefficients) - 1
        n, padded = v.shape[-2], xp.concat([v, *[xp.zeros_like(v)] * (degree - 1)], axis=-2)
        super().__init__(xp, {**parts, "v": padded, "offset": xp.zeros_like(padded)})
        side = self.right
        self.v, self.pivot = side.x[..., :n, :], side.pivot[..., :n, :]
        self.powers = [self.v]  # V W^k
        for _ in range(degree):
            self.powers.append(self.powers[-1] * side.w)
        bz = xp.concat([*self.powers[:-2], coefficients[-1] @ self.powers[-2]], axis=-2)
        [identity] = like_vectors(xp, [side.identity], padded)
        self.y = xp.linalg.solve(xp.where(self.twice, bz, identity), identity[..., -n:])

    def _column_sums(self, x: AnyArray) -> AnyArray:
        return self.xp.sum(x, axis=-2, keepdims=True)

    def push(self, *changes: AnyArray) -> Parts:
        m = -self.y @ sum(x @ power for x, power in zip(changes, self.powers, strict=True))
        z = self.v @ (self.right.f * m)
        along, turn = self._column_sums(conj(self.v) * z), self._column_sums(self.pivot * z)
        d = (along + conj(along) + turn - conj(turn)) / 2  # Re(along) + i Im(turn)
        return {"w": self.right.diagonal(m), "v": z - self.v * d}

    def pull(self, gradients: Parts) -> tuple[AnyArray, ...]:
        """The adjoint of `push` for the inner product Re tr(X^H Y), step by step in reverse."""
        side, along = self.right, self._column_sums(conj(self.v) * gradients["v"])
        gz = gradients["v"] - self.v * along.real - 1j * self.pivot * along.imag
        gm = conj(side.f) * (adjoint(self.v) @ gz) + side.identity * gradients["w"][..., None, :]
        return tuple(-adjoint(self.y) @ gm @ adjoint(power) for power in self.powers)
