"""Newton steps in multiple precision. They only propose points: the box turns a point's residual
into a bound. See docs/refine.md, "The steps"."""

import math

import numpy as np

from .box import Box
from .system import (
    Ball,
    Balls,
    System,
    acb,
    acb_mat,
    arb,
    column,
    exponent_of,
    midpoints,
    power_of_two,
    vector_of,
    working_precision,
)

_GUARD_BITS = 96
_MOST_FULL_STEPS = 64  # each doubles the digits


class Iteration:
    """Newton's method from the centre of one box."""

    def __init__(self, system: System, p: int, box: Box, digits: int) -> None:
        self.system, self.p, self.box = system, p, box
        self.z = box.centre
        self.bits = math.ceil(digits * math.log2(10)) + 3
        self.guard = _GUARD_BITS + 2 * max(exponent_of(box.inverse_norm), 0)
        known = max(entry.bits() for entry in box.centre.entries())
        self.precision = self.guard + max(min(self.bits, 256), known)  # of the next residual
        self.reached: int | None = None  # the last residual was below 2^-reached
        self.full_steps = 0
        self.running = True
        # Balls for the value of the system's matrix and for the unit vector; None after a stall.
        self.result: tuple[Ball, Balls] | None = None

    def advance(self, residual: Balls) -> None:
        """Takes a step from z, or ends if this enclosure of F(z) is small enough."""
        system, p, box, before = self.system, self.p, self.box, self.reached
        moduli = [entry.abs_upper() for entry in residual.entries()]
        if not all(x.is_finite() for x in moduli) or self.full_steps > _MOST_FULL_STEPS:
            self.running = False
            return
        size, n = max(moduli), system.order
        wanted = _wanted_bits(n, self.z[p, 0], p, box, self.bits)
        reached = wanted if size == 0 else -exponent_of(size)
        if reached >= wanted:
            real = system.is_real and all(entry.imag == 0 for entry in box.centre.entries())
            with working_precision(self.guard + wanted):
                self.running, self.result = False, _enclose(self.z, p, box, size, real)
            return
        # A step with the first inverse costs n^2 and gains the same bits each time. A full one
        # costs n^3 and doubles them.
        slow = before is not None and wanted - reached > (n + 4) * (reached - before)
        if slow or self.full_steps:
            step = system.ball_jacobian(self.z, p).solve(residual, algorithm="approx", nonstop=True)
            self.full_steps += 1
        elif not isinstance(box.inverse, np.ndarray):
            step = box.inverse * residual
        else:
            scale = power_of_two(reached)
            step = column(box.inverse @ midpoints(residual * scale)) / scale
        self.z, self.reached = (self.z - step).mid(), reached
        self.precision = self.guard + max(min(4 * reached, wanted), 64)


def converge(system: System, iterations: list[Iteration]) -> None:
    """Runs them in step, so that one product gives all their residuals."""
    while running := [each for each in iterations if each.running]:
        with working_precision(max(each.precision for each in running)):
            residuals = system.residuals([(each.z, each.p) for each in running])
            for each, residual in zip(running, residuals, strict=True):
                each.advance(residual)


def _wanted_bits(n: int, value: Ball, p: int, box: Box, bits: int) -> int:
    """A residual below 2^-result gives the value and the unit vector `bits` bits."""
    # A true 0 has no relative accuracy, so the search for it ends far below the given value.
    given = exponent_of(box.centre[p, 0].abs_upper())
    floor = power_of_two(min(given, 0) - bits - 4)
    relative = exponent_of(max(value.abs_lower(), floor)) - 1
    of_value = exponent_of(box.radii[p]) - relative
    of_vector = exponent_of(max(box.radii)) + math.frexp(4 * math.sqrt(n))[1]  # normalising widens
    return bits + 2 + max(exponent_of(box.gain) + max(of_value, of_vector), 0)


def _enclose(z: Balls, p: int, box: Box, residual: Ball, real: bool) -> tuple[Ball, Balls] | None:
    """A real box holds the conjugate of its solution too, so the one solution is real."""
    factor, entries = residual * box.gain, []
    for entry, middle, radius in zip(z.entries(), box.centre.entries(), box.radii, strict=True):
        if not abs(entry - middle) <= radius:
            return None
        error = arb(0, (factor * radius).upper())
        entries.append(acb(entry.real + error, 0 if real else entry.imag + error))
    x = vector_of(acb_mat(len(entries), 1, entries), p)
    length = (x.conjugate().transpose() * x)[0, 0].real.sqrt()
    return entries[p], x / length
