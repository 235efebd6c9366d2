"""Refines the pairs in batches, and says why where it cannot."""

from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from .._numerics.pairs import unit_scale
from .._numerics.rounding import scaled
from .._system.progress import progress_bar
from .._types import Array
from .box import find_box
from .newton import Iteration, converge
from .sharpen import Sharpener
from .system import (
    Ball,
    Balls,
    System,
    acb_mat,
    column,
    power_of_two,
    side_by_side,
    working_precision,
)

_RESIDUAL_BITS = 192  # a residual of doubles loses about 53 of them to cancellation
_LARGEST_BATCH = 128  # FLINT's fast product starts at about half of this
_BATCH_ENTRIES = 2**24  # the inverses of a batch take 256 MB, and its products a few seconds
_SMALL_RESIDUAL = 1e-5  # a pair that was rounded to single precision is below it
_NOT_APART = (
    "its eigenvalue is multiple, or the pair does not tell it from another; "
    "homotopy_eig(a, rtol=1e-15) gives the best pairs"
)
_TIE = 1 - 1e-6  # an entry this close to the largest may be the pivot, if it is real and positive


@np.errstate(under="ignore")
def refine_pairs(a: Array, w: Array, v: Array, digits: int) -> tuple[list[Ball], Balls]:
    if not len(w):
        return [], acb_mat(len(a), 0)
    system = System(a)
    sharpener = Sharpener(system)
    # The second of a conjugate pair mirrors the first.
    own = [j for j in range(len(w)) if not (system.is_real and j and _is_conjugate(w, v, j))]
    entries = len(a) ** 2 * max(digits // 100, 1) ** 2  # longer numbers count as more entries
    size = min(max(_BATCH_ENTRIES // entries, 1), _LARGEST_BATCH)
    found: dict[int, tuple[Ball, Balls]] = {}
    with progress_bar(len(own), "refining", "pair") as bar:
        for first in range(0, len(own), size):
            for j, each in _refine_batch(sharpener, w, v, own[first : first + size], digits):
                found[j] = each.result or _refuse(j, w[j], "Newton's method stalled")
                bar.update()
    for j in range(len(w)):
        found[j] = found.get(j) or _conjugate(*found[j - 1])
    values, vectors = ([found[j][part] for j in range(len(w))] for part in (0, 1))
    _require_distinct(values, vectors)
    with working_precision(max(value.bits() for value in values) + 64):
        values = [value * power_of_two(system.exponent) for value in values]
    return values, side_by_side(vectors)


def _is_conjugate(w: Array, v: Array, j: int) -> bool:
    return bool(w[j] == w[j - 1].conjugate() and np.array_equal(v[:, j], v[:, j - 1].conj()))


def _conjugate(value: Ball, vector: Balls) -> tuple[Ball, Balls]:
    entries = [entry.conjugate(exact=True) for entry in vector.entries()]
    return value.conjugate(exact=True), acb_mat(len(entries), 1, entries)


def _refine_batch(
    sharpener: Sharpener, w: Array, v: Array, batch: list[int], digits: int
) -> Iterator[tuple[int, Iteration]]:
    """Gives each pair's iteration when it has ended."""
    system, together = sharpener.system, {}
    starts = [_start(system, w[j], v[:, j], j) for j in batch]
    with working_precision(_RESIDUAL_BITS):
        residuals = system.residuals([(column(centre), p) for centre, p in starts])
        for j, (centre, p), residual in zip(batch, starts, residuals, strict=True):
            if box := find_box(system, centre, p, residual):
                together[j] = Iteration(system, p, box, digits)
                together[j].advance(residual)
            else:
                _require_small_residual(system, centre[p], unit_scale(v[:, j])[0], j, w[j])
    for j, (centre, p) in zip(batch, starts, strict=True):
        if j not in together:  # one at a time, as a long inverse takes much memory
            box = sharpener.find_box(complex(w[j]), centre, p) or _refuse(j, w[j], _NOT_APART)
            converge(system, [alone := Iteration(system, p, box, digits)])
            yield j, alone
    converge(system, list(together.values()))
    yield from together.items()


def _start(system: System, w: complex, v: Array, j: int) -> tuple[Array, int]:
    """The centre of the pair's box, and the index p of the entry that is held at 1."""
    v, _ = unit_scale(v)
    settled = (v.imag == 0) & (v.real >= _TIE * abs(v).max())
    p = int(np.where(settled, v.real, 0).argmax() if settled.any() else abs(v).argmax())
    centre = v / v[p]
    centre[p] = scaled(np.array([w]), -system.exponent)[0]
    if not abs(centre[p]) <= 4 * system.order:
        _refuse(j, w, "its value is far larger than any eigenvalue of a")
    return centre, p


def _require_small_residual(system: System, value: complex, v: Array, j: int, w: complex) -> None:
    a = system.rounded
    residual = np.linalg.norm(a @ v - value * v) / (np.linalg.norm(v) * (np.linalg.norm(a) or 1))
    if not residual <= _SMALL_RESIDUAL:
        reason = (
            "it is too far from a simple eigenpair for Newton's method to be proved to converge"
        )
        _refuse(j, w, f"{reason} (its relative residual is {residual:.1e})")


def _refuse(j: int, w: complex, reason: str) -> NoReturn:
    raise np.linalg.LinAlgError(f"cannot prove pair {j} (w = {w:.6g}): {reason}")


def _require_distinct(values: list[Ball], vectors: list[Balls]) -> None:
    """Simple eigenvalues differ if their balls are disjoint, or their vectors are not parallel."""
    for j, value in enumerate(values):
        for i in range(j):
            if value.overlaps(values[i]):
                with working_precision(value.bits() + 64):
                    cosine = abs((vectors[i].conjugate().transpose() * vectors[j])[0, 0])
                    if not cosine < 1:
                        raise np.linalg.LinAlgError(
                            f"cannot prove pairs {i} and {j} distinct: they lead to the same "
                            "eigenpair, as far as these digits tell"
                        )
