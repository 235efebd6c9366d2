"""The public function."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from .._api.single import widen_certificate
from .._arrays import Home, untraced
from .._arrays.home import map_arrays
from .._input.operand import is_single
from .._system.progress import progress_bar
from .._system.threads import limit_blas_for
from .._types import AnyArray, Array
from .family import Family
from .frame import Frame
from .labels import crowds
from .points import Points
from .publish import publish, settle_start, stack_rows
from .result import TrackResult
from .walk import Walk

# A path is closed if its ends agree to this many rounding errors, as exp(2 pi i k) and 1 do.
_CLOSED = 256
# An entry that is 0 but for cancellation may hold this many rounding errors of the largest.
_CANCELLED = 2


def track(path: AnyArray | Callable[[Any], AnyArray], t: AnyArray | None = None) -> TrackResult:
    """Follow the eigenvalues of a family of matrices, and prove which branch is which.

    The proof is about the straight segments between the samples.

    Parameters
    ----------
    path : (m, n, n) array_like or callable
        A stack of real or complex matrices, or a function from a real number to a matrix. A
        function gets more samples where a straight segment is a poor model of it.
    t : (m,) array_like, optional
        The parameter at each sample. A function needs it; for a stack the default is 0, 1, ...

    Returns
    -------
    TrackResult
        Has ``t``, ``eigenvalues`` (m, n) with a branch in each column, ``eigenvectors`` (m, n, n),
        ``certificate``, ``certified`` (m - 1, n), ``events`` and ``permutation``.

    Raises
    ------
    ValueError
        If a sample is not square, not finite or of another order than the first, or if `t` does
        not fit.

    Examples
    --------
    >>> from homotopy_eig import track
    >>> result = track(lambda t: [[t, 1e-8], [1e-8, -t]], [-1, 0.5, 1])
    >>> result.eigenvalues.real.round(6)
    array([[-1. ,  1. ],
           [-0.5,  0.5],
           [-1. ,  1. ]])
    >>> bool(result.certified.all())
    True
    """
    result: TrackResult = untraced(_track)(path, t)
    return result


def _track(path: AnyArray | Callable[[Any], AnyArray], t: AnyArray | None) -> TrackResult:
    family = Family(path, t)
    with limit_blas_for(len(family.matrices[0])):
        result, norms = _follow(family)
    home = family.home
    if is_single(*family.matrices) or (home is not None and not home.holds("complex128")):
        result = _to_single(result, norms)
    return result if home is None else _send(result, home)


def _follow(family: Family) -> tuple[TrackResult, Array]:
    """The result in double precision, and a lower bound on the norm of each sample."""
    with np.errstate(all="ignore"), progress_bar(len(family.t) - 1, "track", "segment") as bar:
        points = Points(family)
        given = points.given()
        walk = Walk(points, next(given))
        first, rows, certified = walk.here, [publish(walk.sample, points.exponent)], []
        for end in given:
            for sample, proved in walk.to_sample(end):
                rows.append(publish(sample, points.exponent))
                certified.append(proved & rows[-2].linked & rows[-1].linked)
            bar.update()
        settle_start(rows)
        events = walk.events()
        permutation = _permutation(first, rows[0].vectors, walk) if certified else None
    vectors, certificate = stack_rows(rows)
    result = TrackResult(
        np.array([row.t for row in rows], dtype=family.t.dtype),
        certificate.eigenvalues.copy(),
        vectors,
        certificate,
        np.array(certified, dtype=bool).reshape(-1, len(first.values)),
        events,
        permutation,
    )
    return result, np.array([row.least_norm for row in rows])


def _permutation(first: Frame, vectors: Array, walk: Walk) -> Array | None:
    """`vectors` are those returned for the first sample."""
    last, points = walk.here, walk.points
    distance = abs(last.point.matrix - first.point.matrix)
    if (distance > points.epsilon * (_CLOSED * points.peak + _CANCELLED * points.peak.max())).any():
        return None
    order: Array = linear_sum_assignment(abs(last.values[:, None] - first.values) ** 2)[1]
    # Within a set the values tell nothing, and the vectors decide.
    for members in crowds(first.sets[order]):
        likeness = abs(last.vectors[:, members].conj().T @ vectors[:, order[members]])
        order[members] = order[members][linear_sum_assignment(likeness, maximize=True)[1]]
    return order.astype(np.int64)


@np.errstate(all="ignore")
def _to_single(result: TrackResult, norms: Array) -> TrackResult:
    double = result.certificate
    w, vectors = result.eigenvalues.astype(np.complex64), result.eigenvectors.astype(np.complex64)
    basis = vectors if double.basis is result.eigenvectors else double.basis.astype(np.complex64)
    single = widen_certificate(double, w.copy(), basis, norms[:, None, None])
    certified = result.certified & single.certified[:-1] & single.certified[1:]
    return replace(
        result, eigenvalues=w, eigenvectors=vectors, certificate=single, certified=certified
    )


def _send(result: TrackResult, home: Home) -> TrackResult:
    if not home.holds("float64"):
        result = replace(result, t=result.t.astype(np.float32))
    sent: TrackResult = map_arrays(home.take, result)
    return sent
