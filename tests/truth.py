"""The spectrum of a matrix or pencil from exact rational arithmetic, by python-flint.

Multiplicities are exact. Values and vectors have hundreds of digits.
"""

import contextlib
import functools

import flint
import numpy as np
from flint import acb, acb_mat, arb, fmpq, fmpq_mat, fmpq_poly

from roots import simple_roots

BITS = 1000  # the least working precision
_POLE = fmpq(-1009, 617)  # a pencil is turned into the matrix (A - s B)^-1 B


def rational(x):
    return (
        fmpq(int(x)) if isinstance(x, int | np.integer | np.bool_) else fmpq(*x.as_integer_ratio())
    )


def exact_parts(a):
    """The real and the imaginary part."""
    return [fmpq_mat(*a.shape, [rational(x) for x in part.ravel()]) for part in (a.real, a.imag)]


def ball_matrix(x):
    return acb_mat(*x.shape, [acb(complex(entry)) for entry in x.ravel()])


def identity(n):
    return fmpq_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])


def norm(x):
    return sum((abs(entry.mid()) ** 2 for entry in x.entries()), arb(0)).mid().sqrt()


def adjoint(x):
    return x.transpose().conjugate()


def solve(a, b):
    return a.mid().solve(b.mid(), algorithm="approx")


def _divide(a, b):
    """A^-1 B for complex matrices in parts."""
    n = a[0].nrows()
    (p, q), (r, s) = ([part.tolist() for part in x] for x in (a, b))
    embedded = [p[i] + [-x for x in q[i]] for i in range(n)] + [q[i] + p[i] for i in range(n)]
    rows = fmpq_mat(embedded).solve(fmpq_mat(r + s)).tolist()
    return fmpq_mat(rows[:n]), fmpq_mat(rows[n:])


def _characteristic_parts(re, im):
    """By the recurrence of Faddeev and LeVerrier."""
    n = re.nrows()
    one, x, y, p, q = identity(n), re * 0, re * 0, [fmpq(1)], [fmpq(0)]
    for k in range(1, n + 1):
        x, y = x + one * p[-1], y + one * q[-1]
        x, y = re * x - im * y, re * y + im * x
        p.append(-sum(x[i, i] for i in range(n)) / k)
        q.append(-sum(y[i, i] for i in range(n)) / k)
    return fmpq_poly(p[::-1]), fmpq_poly(q[::-1])


def _roots(re, im):
    """Distinct eigenvalues with their multiplicities."""
    if im == im * 0:
        return [(z, k) for f, k in re.charpoly().factor()[1] for z in simple_roots(f)]
    return _roots_of_parts(*_characteristic_parts(re, im))


def _roots_of_parts(p, q):
    """Those of p + i q."""
    common = p.gcd(q)
    p, q = p // common, q // common
    # Of a root of p^2 + q^2 and its conjugate, exactly one is a root of p + i q.
    own, found = p * p + q * q, []
    square_free = (own * common) // (own * common).gcd((own * common).derivative())
    factors = [(f, k, True) for f, k in own.factor()[1]] + [
        (f, k, False) for f, k in common.factor()[1]
    ]
    for factor in {str(f): f for f, _ in square_free.factor()[1]}.values():
        for z in simple_roots(factor):
            at_p, at_q = (flint.acb_poly(x.coeffs())(z.mid()) for x in (p, q))
            is_own = abs(at_p + 1j * at_q).mid() < abs(at_p - 1j * at_q).mid()
            count = sum(k for f, k, half in factors if f == factor and (is_own or not half))
            found += [(z, count)] * (count > 0)
    return found


class Spectrum:
    """What the checks ask of a truth. A subclass has `order`, `is_pencil`, `values`, `is_simple`,
    the Frobenius norm `size`, `subspace(members)` and `condition(k)`."""

    def is_within(self, value, centre, radius):
        """A true radius may be 0, and the values are rounded, some 250 digits down."""
        if value is None:
            return False
        rounding = (abs(value) + self.is_pencil) * arb(2) ** (150 - flint.ctx.prec)
        return abs(value - centre).mid() <= (radius + rounding).mid()

    def distances(self, members, v):
        """Of the columns of v from that subspace."""
        x, v = self.subspace(members), ball_matrix(v)
        rest = (v - x * solve(adjoint(x) * x, adjoint(x) * v)).transpose().tolist()
        return [norm(acb_mat([column])) for column in rest]


class PolynomialTruth(Spectrum):
    def __init__(self, p):
        re, im = (fmpq_poly([rational(x) for x in part]) for part in (p.real, p.imag))
        self.order, self.is_pencil = len(p) - 1, False
        self.values = [z.mid() for z, count in _roots_of_parts(re, im) for _ in range(count)]
        assert len(self.values) == self.order


class Truth(Spectrum):
    """Use it within `precision()`. A singular pencil raises ZeroDivisionError."""

    def __init__(self, a, b=None):
        self.order, self.is_pencil = len(a), b is not None
        parts = exact_parts(a)
        if b is not None:
            b = exact_parts(b)
            parts = _divide([x - y * _POLE for x, y in zip(parts, b, strict=True)], b)
        self.matrix = acb_mat(parts[0]) + acb_mat(parts[1]) * acb(1j)
        roots = _roots(*parts)
        self.roots = [z.mid() for z, count in roots for _ in range(count)]
        assert len(self.roots) == self.order
        self.is_simple = [count == 1 for _, count in roots for _ in range(count)]
        # None is infinity.
        self.values = (
            self.roots if b is None else [None if z == 0 else 1 / z + _POLE for z in self.roots]
        )

    @functools.cached_property
    def size(self):
        return norm(self.matrix)

    def _shifted(self, z):
        return self.matrix - acb_mat(identity(self.order)) * z

    def subspace(self, members):
        """A basis of the invariant subspace of these eigenvalues."""
        x = ball_matrix(np.random.default_rng(0).standard_normal((self.order, len(members))))
        for k, z in enumerate(self.roots):
            if k not in members:
                x = (self.matrix * x - x * z).mid()
        return x

    def condition(self, k):
        """mu = |A|_F |(A - w)^-1| off the vector: a block of a bordered inverse."""
        n, size, x = self.order, self.size, self.subspace([k])
        if n == 1:
            return 0.0
        x, shifted = (x / norm(x)).entries(), (self._shifted(self.roots[k]) / size).tolist()
        rows = [[*shifted[i], x[i]] for i in range(n)] + [[*(z.conjugate() for z in x), 0]]
        inverse = solve(acb_mat(rows), acb_mat(identity(n + 1))).tolist()
        block = np.array([[complex(z) for z in row[:n]] for row in inverse[:n]])
        return np.linalg.norm(block, 2) if np.isfinite(block).all() else np.inf


@contextlib.contextmanager
def precision(*matrices):
    """Enough bits for products of the differences of these matrices' eigenvalues."""
    entries = np.concatenate([abs(x).ravel() for x in matrices if x is not None]).astype(
        np.longdouble
    )
    exponents = np.frexp(entries[entries > 0])[1]
    spread = int(exponents.max() - exponents.min()) if len(exponents) else 0
    saved, flint.ctx.prec = flint.ctx.prec, BITS + 2 * min(len(matrices[0]), 8) * spread
    try:
        yield
    finally:
        flint.ctx.prec = saved
