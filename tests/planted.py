"""Large matrices and pencils with a planted Jordan structure, and their exact truth.

    A = P T_A S^-1,   B = P T_B S^-1

for unimodular P and S and block diagonal T_A and T_B. A matrix has P = S and T_B = I. No product
is rounded, so the blocks give the values, the columns of S the right invariant subspaces and the
rows of P^-1 the left ones.
"""

import dataclasses
import functools

import numpy as np
import scipy.linalg
from flint import acb, acb_mat, arb, fmpq

from truth import Spectrum, ball_matrix

_UNIT = 2.0**-24  # every entry of T_A and T_B is a multiple of it


@dataclasses.dataclass
class Block:
    """A chain of `length` copies of C = centre I + N + corner e_k e_1^T, of order k = `degree`.

    Each root m of m^k = corner gives a Jordan block of that length at centre + m, and C has the
    right vector (m^i) and the left vector (m^-i) there. So most values are no doubles. An infinite
    block is the pencil (I, N).
    """

    centre: complex = 0
    length: int = 1
    degree: int = 1
    corner: float = 0
    is_infinite: bool = False

    @property
    def order(self):
        return self.length * self.degree

    def pencil(self):
        k, one = self.degree, np.eye(self.order)
        c = self.centre * np.eye(k) + np.eye(k, k=1) + self.corner * np.eye(k, k=1 - k)
        t = np.kron(np.eye(self.length), c) + np.eye(self.order, k=k)
        return (one, t) if self.is_infinite else (t, one)

    def _roots(self):
        k, corner = self.degree, self.corner
        size = arb(abs(corner)).root(k) if corner else 0
        return [size * acb(fmpq(2 * j + int(corner < 0), k)).exp_pi_i() for j in range(k)]

    def values(self):
        values = [(m + acb(complex(self.centre))).mid() for m in self._roots()] * self.length
        return [None] * self.order if self.is_infinite else values

    def vectors(self, left):
        """A column for each value. Those of one value span its invariant subspace."""
        k, roots, x = self.degree, self._roots(), acb_mat(self.order, self.order)
        for link, i, j in np.ndindex(self.length, k, k):
            x[link * k + i, link * k + j] = roots[j] ** (-i if left else i)
        return x


@dataclasses.dataclass
class Planted:
    a: np.ndarray
    b: np.ndarray | None
    blocks: list[Block]
    right: np.ndarray  # S
    left: np.ndarray  # P^-T


class PlantedTruth(Spectrum):
    """Of the problem or, with `left`, of its transpose. Use it at `truth.BITS` bits."""

    def __init__(self, problem, left=False):
        self.order, self.is_pencil, self._a = len(problem.a), problem.b is not None, problem.a
        self.values, self._columns = [], []
        for block in problem.blocks:
            start = len(self.values)
            basis = (problem.left if left else problem.right)[:, start : start + block.order]
            self._columns += (ball_matrix(basis) * block.vectors(left)).mid().transpose().tolist()
            self.values += block.values()
        self._gaps = [self._gap(k) for k in range(self.order)]
        # Unequal algebraic numbers of so small a degree and height are much further apart.
        self.is_simple = [gap > 2.0**-900 for gap in self._gaps]

    def _gap(self, k):
        z, others = self.values[k], self.values[:k] + self.values[k + 1 :]
        if z is None:
            return 0 if any(y is None for y in others) else np.inf
        return min((float(abs(z - y)) for y in others if y is not None), default=np.inf)

    @functools.cached_property
    def size(self):
        return arb(np.linalg.norm(self._a))

    def subspace(self, members):
        return acb_mat([self._columns[k] for k in members]).transpose()

    def condition(self, k):
        """At most mu: off the vector, A - w has the eigenvalues w_j - w."""
        return float(self.size) / self._gaps[k]


def plant(rng, n, is_complex=False, is_pencil=False, is_reducible=False):
    blocks, tail = _blocks(rng, n, is_complex, is_pencil)
    if not is_reducible and n > 16 and rng.random() < 0.5:
        return reflect(rng, blocks, is_pencil, rng.choice([0, 4, 30]))
    pencils = [block.pencil() for block in blocks]
    t_a, t_b = (scipy.linalg.block_diag(*parts) for parts in zip(*pencils, strict=True))
    level = _levels(rng, blocks, tail) if is_reducible else np.zeros(n)
    steps = int(rng.choice([2, 3, 5])) * n
    while True:
        s, s_inverse = _unimodular(rng, level, steps, is_complex)
        p, p_inverse = _unimodular(rng, level, steps, is_complex) if is_pencil else (s, s_inverse)
        # Every partial sum of the products is then a multiple of the unit that a double holds.
        if (abs(p) @ (abs(t_a) + abs(t_b)) @ abs(s_inverse)).max() < 2.0**50 * _UNIT:
            break
        steps //= 2
    rows = _scaled_permutation(rng, n)
    columns = _scaled_permutation(rng, n) if is_pencil else rows
    p, p_inverse = rows[0] @ p, p_inverse @ rows[1]
    s, s_inverse = columns[0] @ s, s_inverse @ columns[1]
    b = p @ t_b @ s_inverse if is_pencil else None
    return Planted(p @ t_a @ s_inverse, b, blocks, s, p_inverse.T)


def plant_definite(rng, n, is_complex=False, is_pencil=False):
    """A = S^-H T S^-1 and B = S^-H S^-1, with rigid modes, multiple values and tight clusters."""
    values = rng.integers(-(2**10) * rng.integers(2), 2**10, n) / 32
    for _ in range(rng.integers(4)):
        size = rng.integers(2, 7)
        step = _UNIT * rng.choice([0, 1, 2**8])
        values[rng.choice(n, size, False)] = rng.choice(
            [0, values[0], values.min()]
        ) + step * np.arange(size)
    s = inverse = _reflection(rng, n)
    if is_pencil:
        s, inverse = _unimodular(rng, np.zeros(n), int(rng.choice([n // 2, n, 2 * n])), is_complex)
        units = 2.0 ** (rng.integers(-8, 9, n) * rng.integers(2))
        s, inverse = s / units[:, None], inverse * units
    elif is_complex:
        s = s * 1j ** rng.integers(4, size=(n, 1))
        inverse = s.conj().T
    a, b = (inverse.conj().T * t @ inverse for t in (values, 1))
    return Planted(a, b if is_pencil else None, [Block(z) for z in values], s, s.conj())


def reflect(rng, blocks, is_pencil=False, bits=0):
    """Irreducible and as well-conditioned as the blocks are, in units that span so many bits."""
    pencils = [block.pencil() for block in blocks]
    t_a, t_b = (scipy.linalg.block_diag(*parts) for parts in zip(*pencils, strict=True))
    s = _reflection(rng, len(t_a))
    p = _reflection(rng, len(t_a)) if is_pencil else s
    units = 2.0 ** rng.integers(-bits, bits + 1, (len(s), 1))
    a, b = (units * (p @ t @ s) / units.T for t in (t_a, t_b))
    return Planted(a, b if is_pencil else None, blocks, units * s, p / units)


def _reflection(rng, n):
    """Its normal has the entries 1, 2 and 3, and a squared length that is a power of two."""
    square = 2 ** (n + 15).bit_length()
    threes = (n - square) % 3
    twos = (square - n - 8 * threes) // 3
    u = np.repeat([1.0, 2, 3], [n - twos - threes, twos, threes]) * rng.choice([-1, 1], n)
    return np.eye(n) - 2 / square * np.outer(u := rng.permutation(u), u)


def _blocks(rng, n, is_complex, is_pencil):
    """Simple values, a few clusters, and last a nilpotent tail. Also the order of the tail."""

    def centre():
        re, im = rng.integers(-256, 257, 2) / 32
        return complex(re, im) if is_complex else re

    def irrational(z, length=1):
        return Block(z, length, 2, float(rng.choice([-3, -2, 2, 3, 5, 7])))

    def cluster(z):
        size, sign = int(rng.integers(2, 6)), float(rng.choice([-1, 1]))
        kinds = [
            [Block(z)] * 2 * size,
            [irrational(z)] * size,
            [Block(z, size)],
            [Block(z, size), Block(z, 2), Block(z)],
            [irrational(z, 2)],
            [Block(z, 1, size, sign * _UNIT * 2 ** rng.integers(12))],  # nearly a Jordan block
            [Block(z, 2), Block(z + _UNIT * 2 ** rng.integers(16))],
            [Block(z + _UNIT * k) for k in range(size)],
        ]
        return kinds[rng.integers(len(kinds))]

    def order(blocks):
        return sum(block.order for block in blocks)

    tail = [Block(0, int(rng.integers(1, n // 10 + 2))) for _ in range(rng.integers(3))]
    blocks = [block for _ in range(rng.integers(5)) for block in cluster(centre())]
    if is_pencil:
        blocks += [Block(0, int(k), is_infinite=True) for k in rng.integers(1, 4, rng.integers(4))]
    while blocks and order(blocks + tail) > n:
        blocks.pop()
    while (room := n - order(blocks + tail)) > 0:
        blocks.append(irrational(centre()) if room > 1 and rng.random() < 0.8 else Block(centre()))
    return [blocks[k] for k in rng.permutation(len(blocks))] + tail, order(tail)


def _levels(rng, blocks, tail):
    """The diagonal block of A that each row lies in. Each row of the tail has its own."""
    starts = np.cumsum(rng.random(len(blocks)) < rng.choice([0.03, 0.1, 0.5]))
    level = np.repeat(starts, [block.order for block in blocks])
    level[len(level) - tail :] = level.max() + 1 + np.arange(tail)
    return level


def _unimodular(rng, level, steps, is_complex):
    """A product of shears that is block upper triangular for these levels, and its inverse."""
    n, units = len(level), [1, -1, 1j, -1j] if is_complex else [1.0, -1.0]
    s, inverse = (np.eye(n, dtype=np.result_type(*units)) for _ in range(2))
    for (i, j), unit in zip(
        rng.integers(n, size=(steps, 2)), rng.choice(units, steps), strict=True
    ):
        if level[i] != level[j] and rng.random() < 0.5:  # keeps the diagonal blocks full
            j = rng.choice(np.flatnonzero(level == level[i]))
        if level[i] > level[j]:
            i, j = j, i
        if i != j:
            s[i] += unit * s[j]
            inverse[:, j] -= unit * inverse[:, i]
    return s, inverse


def _scaled_permutation(rng, n):
    """With its inverse."""
    bits, permutation = rng.choice([0, 0, 4, 30]), np.eye(n)[rng.permutation(n)]
    units = 2.0 ** rng.integers(-bits, bits + 1, n)
    return permutation * units, (permutation / units).T
