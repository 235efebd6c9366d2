"""The true eigenvalues of a singular pencil. See docs/rounds.md, "Singular pencils".

If A - z B has rank n - k for nearly all z, a random pencil U (D_A - z D_B) V^H of rank k makes it
regular and keeps its eigenvalues. They are the ones whose right and left vectors are orthogonal to
V and U (Hochstenbach, Mehl and Plestenjak). Nothing here is a proof.
"""

from typing import NamedTuple

import numpy as np
import scipy.linalg

from .._backends.interface import Request, Status
from .._input.operand import Operand
from .._numerics.pairs import EPSILON, is_real, normalise, stability_limit, unit_scale
from .._numerics.rounding import scaled
from .._types import Array
from .options import Options

_SWEEPS = 12  # each halves the logarithms of the largest entries
_SIZE = 1e-2  # of the perturbation
_ORTHOGONAL = EPSILON**0.5
_LARGE = 100  # a smaller value of the scaled pencil is finite, however ill-conditioned


class Pairs(NamedTuple):
    values: Array
    right: Array
    left: Array


def solve_singular(a: Array, b: Array, options: Options) -> Pairs | None:
    """NaN stands for the other values and their vectors. None if the homotopy fails."""
    (a, a_exponent), (b, b_exponent) = unit_scale(a), unit_scale(b)
    rows, columns = _even_exponents(np.maximum(abs(a), abs(b)))
    a, b = scaled(a, rows + columns.T), scaled(b, rows + columns.T)
    rng = np.random.default_rng(options.seed)
    for k in range(_deficiency(a, b, rng), len(a) + 1):
        u, v = (scipy.linalg.qr(rng.normal(size=(len(a), k)), mode="economic")[0] for _ in "uv")
        regular = (Operand(x + _SIZE * u * rng.uniform(1, 2, k) @ v.T) for x in (a, b))
        request = Request(left=True, workers=options.workers, seed=options.seed)
        found, unfinished, _ = options.backend.solve(next(regular), next(regular), request)
        if all(status == Status.WIDE for _, status in unfinished):
            break
    else:
        return None
    w, x, y = found.eigenvalues, found.eigenvectors, found.left_eigenvectors
    overlap = np.maximum(np.linalg.norm(v.T @ x, axis=0), np.linalg.norm(u.T @ y, axis=0))
    infinite = _may_be_infinite(b, w, x, y)
    with np.errstate(over="ignore", invalid="ignore"):
        w = np.where(infinite, np.inf, scaled(w, a_exponent - b_exponent))
    if infinite.any():  # the perturbation leaves a multiple one's vectors far from those of b
        x, y = (np.where(infinite, _in_null_space(m, z), z) for m, z in ((b, x), (b.conj().T, y)))
    if is_real(a, b):
        x, y = (np.where(infinite, _larger_part(z), z) for z in (x, y))
    spurious = overlap >= _ORTHOGONAL
    order = np.argsort(spurious, kind="stable")
    parts = (
        w,
        normalise(scaled(x, columns - columns.max())),
        normalise(scaled(y, rows - rows.max())),
    )
    return Pairs(*(np.where(spurious, np.nan, part)[..., order] for part in parts))


def _even_exponents(size: Array) -> tuple[Array, Array]:
    """Powers of two, as columns, that give each row and column a largest entry near 1 (Ruiz)."""
    rows = columns = np.zeros((len(size), 1), dtype=int)
    for _ in range(_SWEEPS):
        now = scaled(size, rows + columns.T)
        down, across = (np.frexp(now.max(axis=axis))[1][:, None] // 2 for axis in (1, 0))
        rows, columns = rows - down, columns - across
    return rows, columns


def _deficiency(a: Array, b: Array, rng: np.random.Generator) -> int:
    """The least over a few z, since one may be near an eigenvalue. It is 1 at least."""
    counts = []
    for z in np.exp(2j * np.pi * rng.random(2)):
        pivots = abs(scipy.linalg.qr(a - z * b, mode="r", pivoting=True)[0].diagonal())
        counts.append(int((pivots <= 10 * stability_limit(len(a)) * pivots[0]).sum()))
    return max(min(counts), 1)


def _may_be_infinite(b: Array, w: Array, x: Array, y: Array) -> Array:
    """A large value for which y^H B x is 0 to rounding."""
    beta = abs((y.conj() * (b @ x)).sum(axis=0))
    return np.asarray((abs(w) > _LARGE) & (beta <= stability_limit(len(b)) * np.linalg.norm(b)))


def _in_null_space(b: Array, x: Array) -> Array:
    """The part of each column that b takes to 0. A singular pencil's b is singular."""
    q, r, _ = scipy.linalg.qr(b.conj().T, pivoting=True)
    pivots = abs(r.diagonal())
    null = q[:, min((pivots > stability_limit(len(b)) * pivots[0]).sum(), len(b) - 1) :]
    return np.asarray(null @ (null.conj().T @ x))


def _larger_part(x: Array) -> Array:
    is_larger = np.linalg.norm(x.real, axis=0) >= np.linalg.norm(x.imag, axis=0)
    return np.where(is_larger, x.real, x.imag)
