"""The roots of a rational polynomial to the working precision, in a bounded amount of work.

FLINT's `complex_roots` doubles its precision after a fixed number of steps. Roots that lie 2^-k
apart need about k steps, so its time is exponential in k. Here the precision grows only when it
is used up.
"""

import flint
from flint import acb, acb_poly, arb

_WORK = 1_000_000  # operations on numbers of up to 1000 bits: a few seconds


class UndecidedError(Exception):
    """The truth is too dear to find. This says nothing about a certificate."""


def simple_roots(f):
    """Of an irreducible `fmpq_poly`, each proved to a relative error of 2^-prec."""
    n, goal = f.degree(), flint.ctx.prec
    if n == 1:
        return [acb(-f[0] / f[1])]
    z, bits, work = _starts(f), 128, 0
    while True:
        with flint.ctx.workprec(bits):
            p, moved = acb_poly(f.coeffs()), True
            while moved:
                work += n * n * max(1, bits / 1000) ** 1.5
                if work > _WORK:
                    raise UndecidedError(f"roots of degree {n}, at {bits} bits")
                moved = _aberth_sweep(p, z)
            if bits > goal and _are_isolated(p, z, arb(2) ** -goal):
                return z
        bits = goal + 200 if bits <= goal < 4 * bits else 2 * bits


def _starts(f):
    """On the circles of the Newton polygon, and not symmetric about the real axis."""
    heights = {k: float(abs(arb(c)).log()) for k, c in enumerate(f.coeffs()) if c != 0}
    z = []
    while (i := len(z)) < f.degree():
        slope, j = max(((h - heights[i]) / (k - i), k) for k, h in heights.items() if k > i)
        z += [acb(-slope, 0.7 + i + 6.283 * k / (j - i)).exp().mid() for k in range(j - i)]
    return z


def _aberth_sweep(p, z):
    """Moves each point at which p is not lost in rounding. Returns whether any gained by it."""
    derivative, last_bits, moved = p.derivative(), arb(2) ** (8 - flint.ctx.prec), False
    for i, x in enumerate(z):
        value = p(x)
        if abs(value.mid()) > 16 * len(z) * value.rad():
            others = sum(1 / (x - y) for y in z[:i] + z[i + 1 :])
            step = 1 / (derivative(x).mid() / value.mid() - others).mid()
            z[i] = (x - step).mid()
            moved |= not abs(step) < last_bits * abs(x)
    return moved


def _are_isolated(p, z, tolerance):
    """Disjoint discs of radius n |p(z_i) / p_n| / prod |z_i - z_k| hold a root each (Smith)."""
    for i, x in enumerate(z):
        gaps = [abs(x - y) for y in z[:i] + z[i + 1 :]]
        radius = len(z) * abs(p(x) / p[len(z)])
        for gap in gaps:
            radius /= gap
        if not (radius < tolerance * abs(x) and all(2 * radius < gap for gap in gaps)):
            return False
    return True
