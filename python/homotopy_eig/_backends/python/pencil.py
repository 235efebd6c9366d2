"""Eigenpairs of a pencil (A, B), by the homotopy on a matrix with the same vectors.

Infinite eigenvalues are deflated first. The matrix is B^-1 A, or (s B - A)^-1 B with eigenvalues
1 / (s - w) if that inverse is better conditioned. A Newton step on the pencil itself removes the
errors of the inverse.
"""

import numpy as np
import scipy.linalg

from ..._numerics.pairs import EPSILON, is_stable, mirror, normalise, unit_scale
from ..._numerics.rounding import scaled
from ..._types import Array
from .certificate.search import improve
from .homotopy.context import Context
from .homotopy.solve import solve_general
from .publish import publish_values, publish_vectors

# Real, so that a real pencil stays real, and unlikely to be eigenvalues. None is infinity.
_SHIFTS = (None, -0.8437, 1.3129, 0.2791)


def solve_pencil(a: Array, b: Array, context: Context) -> tuple[Array, Array] | None:
    """Eigenpairs, or None if none were stable."""
    (a, a_exponent), (b, b_exponent) = unit_scale(a), unit_scale(b)
    staircase = _Staircase(a, b)
    if staircase.is_singular:
        return None
    for shift, matrix in _standard_forms(staircase.a, staircase.b):
        w, v = np.zeros(0, dtype=complex), np.zeros((0, 0), dtype=complex)
        if len(matrix):
            if (solution := solve_general(matrix, True, context)) is None:
                continue
            w, v = publish_values(solution), publish_vectors(solution)
            with np.errstate(all="ignore"):
                w = w if shift is None else shift - 1 / w
        w, v = staircase.extend(w, v)
        if np.isrealobj(a) and np.isrealobj(b):
            mirror(w.copy(), w, v)
        if not is_stable(a, b, w, v):
            w, v = improve(a, b, w, v)
        if is_stable(a, b, w, v):
            return scaled(w, a_exponent - b_exponent), v
    return None


def _standard_forms(a: Array, b: Array) -> list[tuple[float | None, Array]]:
    """The two shifts whose inverses are smallest, with their matrices."""
    if not len(a):
        return [(None, a)]
    ratio = float(np.linalg.norm(a) / np.linalg.norm(b)) or 1.0
    forms: list[tuple[float, float | None, Array]] = []
    for unit in _SHIFTS:
        shift = None if unit is None else unit * ratio
        denominator, numerator = (b, a) if shift is None else (shift * b - a, b)
        try:
            condition = float(abs(np.linalg.cond(denominator, "fro"))) / len(a)
            matrix = np.linalg.solve(denominator, numerator)
        except np.linalg.LinAlgError:
            continue
        if np.isfinite(matrix).all():
            # No shift keeps more digits of the small values, so it is worth a larger condition.
            forms.append((condition / (1e3 if shift is None else 1), shift, matrix))
            if len(forms) == 2 and forms[0][0] < 1:
                break
    return [form[1:] for form in sorted(forms, key=lambda form: form[0])[:2]]


class _Staircase:
    """Deflates null vectors of B until the pencil (a, b) that remains has finite values only.

    With B Z1 = 0 and A Z1 = Q1 R, the rest is Q2^H (A, B) Z2. Its vector x extends to
    Z2 x - Z1 R^-1 Q1^H (A - w B) Z2 x (Van Dooren).
    """

    def __init__(self, a: Array, b: Array) -> None:
        a_floor, b_floor = (EPSILON * len(a) ** 0.5 * np.linalg.norm(x) for x in (a, b))
        self.stages: list[tuple[Array, Array, Array, Array]] = []
        self.is_singular = False
        while len(a):
            z, r, _ = scipy.linalg.qr(b.conj().T, pivoting=True, check_finite=False)
            rank = int((abs(r.diagonal()) > b_floor).sum())
            if (count := len(a) - rank) == 0:
                break
            q, r, order = scipy.linalg.qr(a @ z[:, rank:], pivoting=True, check_finite=False)
            if abs(r[count - 1, count - 1]) <= a_floor:
                self.is_singular = True  # A and B share a null vector
                break
            a, b = (q.conj().T @ x @ z[:, :rank] for x in (a, b))
            over_a, over_b = (np.linalg.solve(r[:count], x[:count]) for x in (a, b))
            self.stages.append((z[:, rank:][:, order], z[:, :rank], over_a, over_b))
            a, b = a[count:], b[count:]
        self.a, self.b = a, b

    @np.errstate(all="ignore")
    def extend(self, w: Array, v: Array) -> tuple[Array, Array]:
        """The pairs of the whole pencil. An infinite value takes a null vector of B."""
        for null, rest, over_a, over_b in reversed(self.stages):
            v = rest @ v - null @ (over_a @ v - over_b @ v * w)
        if self.stages:
            null, count = self.stages[0][0], len(v) - len(w)
            w = np.append(w, np.full(count, np.inf))
            v = np.hstack([v, null[:, np.arange(count) % null.shape[1]]])
        return np.where(np.isfinite(w), w, np.inf), normalise(v)
