"""The public function."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from .._api.shortfall import warns_only_for_rtol
from .._arrays import Home, untraced
from .._arrays.home import map_arrays
from .._backends.python.publish.single import widen_certificate
from .._input.operand import is_single
from .._numerics.rounding import scaled
from .._system.threads import count_workers, limit_blas_for
from .._types import AnyArray, Array
from .family import Family, Given
from .labels import crowds
from .points import Points
from .publish import least_norms, publish
from .result import TrackResult
from .route import Leg, Route

# A path is closed if its ends agree to this many rounding errors, as exp(2 pi i k) and 1 do.
_CLOSED = 256
# An entry that is 0 but for cancellation may hold this many rounding errors of the largest.
_CANCELLED = 2


def track(
    path: Given, t: AnyArray | None = None, *, b: Given | None = None, workers: int | None = None
) -> TrackResult:
    """Follow the eigenvalues of a family of matrices or pencils, and prove which branch is which.

    The proof is about the straight segments between the samples.

    Parameters
    ----------
    path : (m, n, n) array_like or callable
        A stack of real or complex matrices, or a function from a real number to a matrix. A
        function gets more samples where a straight segment is a poor model of it.
    t : (m,) array_like, optional
        The parameter at each sample. A function needs it; for a stack the default is 0, 1, ...
    b : (n, n) or (m, n, n) array_like or callable, optional
        The right-hand matrix of the pencils ``path @ v = w * b @ v``. Where it is singular some
        values are infinite. Those are not certified, and the finite branches are followed as ever.
    workers : int, optional
        The most threads to use; -1 means all. The default is as many as the BLAS may use.

    Returns
    -------
    TrackResult
        Has ``t``, ``eigenvalues`` (m, n) with a branch in each column, ``eigenvectors`` (m, n, n),
        ``certificate``, ``certified`` (m - 1, n), ``events`` and ``permutation``.

    Raises
    ------
    ValueError
        If a sample is not square, not finite or of another order than the first, if `t` or `b`
        does not fit, or if a pencil has ``det(a - w * b) = 0`` for every ``w``.

    Notes
    -----
    The matrices hold machine numbers, in any array library. Results come back in that library,
    computed at once and without gradients. A function gets a float, or an array without axes if
    `t` is of another library than NumPy. ``np.isin(result.t, t)`` picks out the samples given.

    Both matrices of a pencil run straight from sample to sample, and samples are added only if
    neither is a stack. Between two samples a branch may pass through infinity and be certified: it
    is simple and continuous on the Riemann sphere. A singular pencil there is an unresolved event.

    Examples
    --------
    >>> import numpy as np
    >>> from homotopy_eig import track
    >>> through = track([np.diag([1, 0.25])] * 2, b=[np.diag([-1, 1]), np.diag([2, 1])])
    >>> through.eigenvalues[:, 0].real, through.certified
    (array([-1. ,  0.5]), array([[ True,  True]]))
    >>> result = track(lambda t: [[t, 1e-8], [1e-8, -t]], [-1, 0.5, 1])
    >>> result.eigenvalues.real.round(6)
    array([[-1. ,  1. ],
           [-0.5,  0.5],
           [-1. ,  1. ]])
    >>> bool(result.certified.all())
    True
    """
    result: TrackResult = untraced(_track)(path, t, b, workers)
    return result


@warns_only_for_rtol  # it says itself which steps are not proved
def _track(path: Given, t: AnyArray | None, b: Given | None, workers: int | None) -> TrackResult:
    workers = None if workers is None else count_workers(workers)
    family = Family(path, t, b)
    with limit_blas_for(family.order, workers), np.errstate(all="ignore"):
        result, norms = _follow(Points(family, workers))
    home = family.home
    is_short = all(is_single(*x) if isinstance(x, list) else is_single(x) for x in family.samples)
    if is_short or (home is not None and not home.holds("complex128")):
        result = _to_single(result, norms)
    return result if home is None else _send(result, home)


def _follow(points: Points) -> tuple[TrackResult, Array]:
    """The result in double precision, and a lower bound on the norm of each sample."""
    route = Route(points)
    events = route.walk.events()
    if len(points.sides) > 1 and points.pole is None and "unresolved" in (e.kind for e in events):
        points.shift()  # b may be singular between two samples
        return _follow(points)
    whole = route.whole()
    least = least_norms(points, whole.rows)
    vectors, certificate = publish(points, whole, route.spaces, least)
    linked = points.linked(certificate, whole.rows, whole.order)
    result = TrackResult(
        whole.t.astype(points.family.t.dtype),
        certificate.eigenvalues.copy(),
        vectors,
        certificate,
        whole.proved[1:] & linked[:-1] & linked[1:],
        events,
        _permutation(points, whole, vectors) if len(whole.t) > 1 else None,
    )
    return result, scaled(least, points.exponent)


def _permutation(points: Points, whole: Leg, vectors: Array) -> Array | None:
    for side in points.sides:
        limit = side.epsilon * (_CLOSED * side.peak + _CANCELLED * side.peak.max())
        if (abs(side.stack[-1] - side.stack[0]) > limit).any():
            return None
    first, last = (points.given(whole.rows[k]).frame.permuted(whole.order[k]) for k in (0, -1))
    order: Array = linear_sum_assignment(abs(last.values[:, None] - first.values) ** 2)[1]
    # Within a set the values tell nothing, and the vectors decide.
    for members in crowds(first.sets[order]):
        likeness = abs(vectors[-1][:, members].conj().T @ vectors[0][:, order[members]])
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
