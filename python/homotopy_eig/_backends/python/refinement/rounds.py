"""Rounds of the homotopy in the basis found so far, until the proof meets the goal.

See docs/rounds.md.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ...._numerics.pairs import EPSILON
from ...._numerics.rounding import underflow_unit
from ...._types import Array
from ...interface import Request, Stop
from .. import policy
from ..basis.long_basis import Basis, guard_bits
from ..certificate.labels import may_meet
from ..certificate.long_similarity import Accuracy, enclose_long_similarity
from ..certificate.moebius import ValueBounds
from ..certificate.proved_basis import ProvedBasis
from ..homotopy.context import Context
from ..linalg.long_product import Work
from ..linalg.types import exponent_of, largest_part, product_flops
from ..policy import CHEAP_ORDER, FOR_MORE_ROUNDS, VECTOR_IN_ROUNDS, Goal, first_pass_flops
from ..prepare.coordinates import Coordinates
from ..publish.values import Facts
from ..result import Result, unproved_result
from .next_basis import next_basis
from .publish_round import RoundPublisher, bound_values
from .regroup import Regrouper, Treatment

_GAIN = 66  # the bits that a round can gain, and some to spare
_VECTOR_GAIN = 40


@dataclass
class Rounds:
    c: Coordinates
    facts: Facts
    goal: Goal
    request: Request
    context: Context
    work: Work = field(default_factory=Work)
    bits: int = 0  # E is computed to about 2^-bits
    for_vectors: bool = False  # the values meet the goal
    stop: Stop = Stop.STALLED

    def run(self, basis: Basis | None, must: bool, needs_two: bool) -> Result | None:
        """None if no proof succeeds. Unless `must`, the first proof too is within the budget.
        With `needs_two`, the budget must reach to two proofs and the step between them."""
        best: ProvedBasis | Result | None = None
        least_width, vector_rounds, count, idle = np.inf, 0, 0, 0
        while basis is not None and count < policy.MOST_ROUNDS and idle < policy.MOST_IDLE_ROUNDS:
            if count == 0:
                self.bits = self._first_bits(basis.values)
                if needs_two and 3 * self._flops_after(basis) > self.goal.budget:
                    self.stop = Stop.BUDGET
                    break
            if not self._may_start(basis, count + 1, must and count == 0):
                break
            if (proved := self._prove(basis)) is None:
                break
            count += 1
            is_open, width = self._judge_values(proved), np.log2(proved.widest).sum()
            idle = idle + 1 if is_open.any() and not width < least_width - 1 else 0
            if not is_open.any():
                best, order = self._publish(proved)
                is_open[order], has_values = self._judge_published(proved, best, order)
                vector_rounds += has_values
                required = self.request.rtol is not None and is_open.any()
                is_spent = vector_rounds > policy.MOST_VECTOR_ROUNDS * (4 if required else 1)
                if (
                    is_spent
                    or (has_values and self._are_vectors_dear(basis))
                    or not (is_open.any() or self._lacks_bases(proved, best, order))
                ):
                    self.stop = Stop.STALLED if is_open.any() else Stop.INPUT
                    break
                self.for_vectors = True
                least_width, self.bits = width, self.bits + _VECTOR_GAIN
            else:
                if width <= least_width:
                    best, least_width = proved, width
                self._raise_bits(proved, is_open)
            fits = self._flops_after(basis) <= self.goal.budget
            basis = self._next(proved, is_open) if fits else None
            self.stop = self.stop if fits else Stop.BUDGET
        if isinstance(best, ProvedBasis):
            best = self._publish(best)[0]
        return best and replace(best, rounds=count)

    def _are_vectors_dear(self, basis: Basis) -> bool:
        """A matrix's are cheap to repair, unless they are to be orthogonal."""
        is_optional = self.request.rtol is None and self.c.scaled.b is None and not self.c.hermitian
        return is_optional and self._flops_after(basis) > FOR_MORE_ROUNDS

    def _magnitude(self, z: Array) -> Array:
        """The distances from the points whose digits count: 0, and the image of infinity."""
        return np.asarray(np.minimum(largest_part(z), largest_part(z - self.c.moebius.infinity)))

    def _first_bits(self, values: Array) -> int:
        """Enough for the last digit of every value that the first pass can have told from 0."""
        size = self._magnitude(values)
        return 60 - exponent_of(size.min(where=size > 2.0**-40, initial=1))

    def _raise_bits(self, proved: ProvedBasis, is_open: Array) -> None:
        sizes = self._magnitude(proved.decoupling.centres.high)
        for j in np.flatnonzero(is_open):
            size, radius = sizes[j], proved.widest[j]
            known = proved.is_single[j] and size > 4 * radius
            wanted = _GAIN - exponent_of(size if known else radius)
            self.bits = max(self.bits, min(wanted, self.bits + 2 * _GAIN))
            # A radius that is already below that is held up by the precision.
            if known and radius < 2.0**-40 * size:
                self.bits = max(self.bits, 20 - exponent_of(radius))

    def _slices(self, basis: Basis) -> int:
        bits = basis.condition_bits + self.bits + guard_bits(len(basis.values))
        return 1 + bits // basis.vectors.width

    def _flops_after(self, basis: Basis) -> float:
        """About the operations spent after one more proof in such a basis."""
        product = product_flops(basis.vectors.digits, len(basis.values))
        return self.work.flops + (self._slices(basis) ** 2 + 12) * product

    def _may_start(self, basis: Basis, number: int, must: bool) -> bool:
        n, v = len(basis.values), basis.vectors
        slices, flops = self._slices(basis), self._flops_after(basis)
        if not must and flops > self.goal.budget:
            self.stop = Stop.BUDGET
            return False
        needed = n * n * ((8.0 * slices + 16) * v.digits.itemsize + 256)
        if not (fits := self.context.has_room(number, flops, needed)):
            self.stop = Stop.MEMORY
        return fits

    def _prove(self, basis: Basis) -> ProvedBasis | None:
        # Left vectors and bases are as exact as Y is, so for them every later round improves it.
        left = self.request.left or self.for_vectors
        wanted_defect = 0.0 if left and self.work.flops > 0 else 2.0**-20
        accuracy = Accuracy(self.bits, self.bits if left else 48, wanted_defect)
        similarity = enclose_long_similarity(
            self.c.turned, basis, accuracy, self.work, self.context.noise
        )
        return similarity and ProvedBasis(similarity, self.work)

    def _next(self, proved: ProvedBasis, is_open: Array) -> Basis | None:
        either = is_open | is_open[proved.layout.partner]
        regrouping = Regrouper(proved, self.c.hermitian, lambda _: 0.0, self.context).run(
            lambda group: Treatment.SOLVE if either[group].any() else Treatment.KEEP
        )
        self.work.flops += first_pass_flops(proved.vectors, int(is_open.sum()))
        return next_basis(proved, regrouping, self.bits, self.work, self.context)

    def _publish(self, proved: ProvedBasis) -> tuple[Result, Array]:
        publisher = RoundPublisher(proved, self.c, self.facts, self.context)
        largest = CHEAP_ORDER if self.request.rtol is None else len(publisher.order)
        return publisher.run(self.request.left, largest, self.work), publisher.order

    def _is_known(self, b: ValueBounds) -> Array:
        """Whether a disc, with some room about it, meets just one cluster that the blocks prove."""
        if (known := self.facts.known) is None:
            return np.zeros(len(b.value), dtype=bool)
        roomy = replace(unproved_result(b.value), eigenvalue_radius=4 * b.radius)
        meets = may_meet(roomy, known)
        first = known.cluster[meets.argmax(axis=1), None]
        return np.asarray((b.radius < np.inf) & ~(meets & (known.cluster != first)).any(axis=1))

    def _judge_values(self, proved: ProvedBasis) -> Array:
        """Which values miss the goal."""
        z = proved.layout.mirrored(proved.decoupling.centres.high)
        bounds = bound_values(proved, self.c, self.facts, np.arange(len(z)), z, proved.layout)
        of_simple = self.goal.doubted() if self.goal.graded else self.goal
        is_met = np.where(proved.is_single, of_simple.is_met(*bounds), self.goal.is_met(*bounds))
        is_met |= self._is_known(bounds)
        return np.asarray(~(is_met | _is_out_of_range(bounds) | _is_blurred(proved)))

    def _judge_published(self, proved: ProvedBasis, r: Result, order: Array) -> tuple[Array, bool]:
        """What misses the goal in the result, and whether that is vectors alone."""
        bounds = ValueBounds(r.eigenvalues, r.eigenvalue_radius, r.least_modulus)
        may_gain = ~_is_blurred(proved)[order]
        values = may_gain & ~_is_out_of_range(bounds) & ~self.goal.is_met(*bounds)
        values &= ~self._is_known(bounds)
        vectors = may_gain & self.goal.lacks_vectors(r) & ~_has_blurred_vector(proved)[order]
        return values | vectors, not values.any()

    def _lacks_bases(self, proved: ProvedBasis, r: Result, order: Array) -> bool:
        """More bits and a Newton step mend these. Solving a defective block again would not."""
        if self.goal.vector_tolerance == np.inf:
            return False
        may_gain = np.isfinite(r.eigenvalues) & ~_has_blurred_vector(proved)[order]
        if (may_gain & ~r.certified & (r.basis_radius > VECTOR_IN_ROUNDS)).any():
            return True
        if not self.c.hermitian or self.c.turned.b is not None:
            return False
        v, n = r.eigenvectors, len(order)
        return bool(abs(v.conj().T @ v - np.eye(n)).max() > (8 + n / 8) * EPSILON)


def _is_out_of_range(b: ValueBounds) -> Array:
    """Overflow or underflow of the caller's value, which no round mends."""
    lost = np.isinf(b.value) & (b.least_modulus == 0)
    return np.asarray((b.radius < 8 * underflow_unit()) | lost)


def _is_blurred(proved: ProvedBasis) -> Array:
    """Whether the uncertainty of the input, which no round removes, makes much of a radius."""
    if proved.blur is None:
        return np.zeros_like(proved.is_single)
    blur = proved.blur.diagonal().copy()
    for group in proved.decoupling.groups:
        blur[group] = proved.blur[np.ix_(group, group)].sum()
    return np.asarray(16 * blur >= proved.widest)


def _has_blurred_vector(proved: ProvedBasis) -> Array:
    if proved.blur is None:
        return np.zeros_like(proved.is_single)
    d = proved.decoupling
    return np.asarray(16 * (proved.blur * d.over_gaps).sum(axis=0) >= d.steps.radius.sum(axis=0))
