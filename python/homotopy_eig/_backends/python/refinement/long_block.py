"""Newton's method on an invariant subspace, whose k columns alone become sums of doubles.

With R = B Q - C Q T and F = Y R, a step is T += F_T and Q += V X, where X T - W X = F.
See docs/certificate.md, "Long columns for the block".
"""

import numpy as np
import scipy.linalg

from ...._input.operand import Operand
from ...._numerics.pairs import unit_scale
from ...._numerics.rounding import UNIT_ROUNDOFF, norm_above, product_error, scaled, up
from ...._types import Array
from ..basis.long_basis import guard_bits
from ..certificate.deflation import deflate_block
from ..certificate.moebius import sum_as_centres
from ..homotopy.newton_step import newton_step
from ..linalg.eigenpairs import Layout
from ..linalg.long_matrix import Long, digit_width, long_difference, long_sum
from ..linalg.long_product import Work, long_product
from ..linalg.types import abs1, adjoint, exponent_of, largest_part, product_flops
from ..policy import FIRST_BITS
from ..problem import arrays_of
from ..publish.doubles import DoubleProof
from ..result import Result

_UNKNOWN = 2.0**-10  # above any residual that is worth a step
_TWO_STEPS = 104  # bits: the last step's gain, and those of the next
_STEP = 40  # bits that a step or a round gains, about
_LEAST_GAIN = 1e3  # of a step that converges


class LongBlock:
    """The proof has a block, its similarity is proved, and its problem has no radius."""

    def __init__(self, proof: DoubleProof) -> None:
        similarity = proof.enclosure.similarity
        assert similarity is not None
        self.proof, self.y, self.n, self.k = (
            proof,
            similarity.inverse,
            len(proof.values),
            len(similarity.block),
        )
        self.width, self.work = digit_width(self.n), Work()
        self.q = [self._own(proof.vectors[:, proof.first :])]  # Q is their sum
        self.t = Operand(self._own(similarity.block + proof.values[-1] * np.eye(self.k)))
        self.hessenberg, self.turn = scipy.linalg.hessenberg(self.t.values.T, calc_q=True)
        self.size = _UNKNOWN  # at least the Frobenius norm of R, once there is one
        # The sums of the norms of the steps.
        self.drift, self.block_drift = 0.0, UNIT_ROUNDOFF * norm_above(self.t.values)
        self.vector_error = np.inf

    def cost(self, bits: int) -> tuple[float, float]:
        """About the operations and the bytes that `block(bits)` and the ball's rounds take."""
        n, k, slices = self.n, self.k, 2 + bits / self.width
        step = slices * k * (n * n + slices * k * (n / 6 + k))
        flops = self.work.flops + bits / _STEP * step * product_flops(self.t.values, 1)
        return flops, (slices + 8) * n * (n + 6 * k) * self.t.values.itemsize

    def block(self, bits: int) -> Operand | None:
        """A ball that holds T*, with a radius near 2^-bits. None if the steps or the proof fail."""
        self.size, r = min(_UNKNOWN, self.size * _LEAST_GAIN**2), None
        while self.size > 2.0**-bits:
            least = max(-bits, exponent_of(self.size) - _TWO_STEPS) - 2 * guard_bits(self.n) - 4
            if r is not None:
                self._step(r.rounded())
            r = self._residual(least)
            size = up(np.sqrt(self.n * self.k) * (up(abs1(r.rounded()).max()) + r.error))
            if not (size < self.size / _LEAST_GAIN or size <= 2.0**-bits):
                return None
            self.size = size
        c = self.proof.c.turned.b
        images = 1.0 if c is None else sum(map(norm_above, arrays_of(c)))
        found = deflate_block(
            self.proof.enclosure, self.size, up(images * self.drift), up(self.block_drift)
        )
        if found is None:
            return None
        self.vector_error = found.vector_error
        return self.t._replace(error=np.full((self.k, self.k), found.block_error))

    def lifted(self, part: Result) -> Result:
        """The result for that ball, with the caller's vectors in place of its own."""
        d, total = self.proof.d, long_sum(self.q, self.width, -FIRST_BITS)
        q = total.rounded()
        length = norm_above(d.lengths(q))
        error = up(self.vector_error + 3 * UNIT_ROUNDOFF * length + total.error * self.n)

        def lift(z: Array, radius: Array) -> tuple[Array, Array]:
            moved = (error + product_error(self.k) * length) * norm_above(z, 0)
            return q @ z, up((length + error) * radius + moved)

        part.basis, part.basis_radius = d.publish(*lift(part.basis_vectors, part.basis_radius))
        vectors, radius = d.publish(*lift(part.eigenvectors, part.eigenvector_radius))
        part.eigenvectors = Layout(part.eigenvalues, self.proof.layout.real).mirrored(vectors)
        part.eigenvector_radius = up(radius + norm_above(part.eigenvectors - vectors, 0))
        return part

    def _own(self, x: Array) -> Array:
        return x.real if self.proof.layout.real else x

    def _residual(self, least: int) -> Long:
        def times(x: Long, y: Long) -> Long:
            return long_product(x, y, least, self.work)

        def sliced(x: Operand, grid: int | None = None) -> Long:
            return long_sum([x.values, *x.tails], self.width, least, grid)

        (b, c), q = self.proof.c.turned, long_sum(self.q, self.width, least)
        x, u = times(sliced(b), q), q if c is None else times(sliced(c), q)
        t = sliced(self.t, x.exponent - u.exponent)
        return long_difference(x, times(u, t))

    def _step(self, r: Array) -> None:
        first, (unit, exponent) = self.proof.first, unit_scale(r)
        f = self.y @ unit
        # Row j of X is F_j (T - w_j)^-1.
        sides = adjoint(self.turn) @ f[:first].T
        x, shrunk = newton_step(
            self.hessenberg, self.proof.values[:first], np.full(first, 2.0**-200), sides
        )
        sizes = np.linalg.norm(sides, axis=0)
        x = self.turn @ np.where(sizes > 0, x * (sizes / shrunk), 0)
        move = scaled(self._own(self.proof.vectors[:, :first] @ x.T), exponent)
        if not largest_part(move).max() < 1:
            return
        self.q.append(move)
        # The sum and its rounding error, so that the first term stays near T.
        change = scaled(self._own(f[first:]), exponent)
        total = sum_as_centres(self.t.values, change)
        self.t = Operand(total.high, None, (*self.t.tails, total.low))
        self.drift += norm_above(move)
        self.block_drift += norm_above(change)
