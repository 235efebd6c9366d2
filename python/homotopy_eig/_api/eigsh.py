"""A few eigenpairs of a sparse Hermitian problem, and the certificate for such pairs."""

import functools
from typing import Any

import numpy as np

from .._backends.choose import choose_backend
from .._certificate import Certificate
from .._result import AccuracyWarning, EigResult, Info, Stop
from .._sparse.arpack import Settings
from .._sparse.given import certify_pairs
from .._sparse.pencil import Pencil
from .._sparse.request import Request
from .._sparse.solve import Found, solve_sparse
from .._system.ticking import ticking
from .._system.warn import warn
from .._types import AnyArray, Array
from .eigh import homotopy_eigh
from .sparse_input import as_pairs, as_pencil, as_request, as_settings, is_sparse

__all__ = ["certify_sparse", "homotopy_eigsh", "is_sparse", "solve_pencil"]


def homotopy_eigsh(
    a: AnyArray,
    k: int = 6,
    M: AnyArray | None = None,
    sigma: float | None = None,
    which: str = "LM",
    v0: AnyArray | None = None,
    ncv: int | None = None,
    maxiter: int | None = None,
    tol: float = 0,
    return_eigenvectors: bool = True,
    Minv: Any = None,
    OPinv: Any = None,
    mode: str = "normal",
    rng: Any = None,
    *,
    interval: tuple[float, float] | None = None,
) -> Any:
    """Find a few eigenpairs of a sparse Hermitian problem, and prove that none is missing.

    Parameters
    ----------
    a : (n, n) sparse matrix or array_like
        Real symmetric or complex Hermitian, with both triangles. If they differ by rounding, the
        problem is that of the Hermitian part.
    k : int
        The number of eigenvalues, up to all the finite ones.
    M : (n, n) sparse matrix or array_like, optional
        The problem is ``a v = w M v``. M is positive definite but for rows of zeros. Each of those
        gives an infinite eigenvalue, which is never listed.
    sigma : float, optional
        With it, `which` speaks of ``1 / (w - sigma)``, so that the default gives the values
        nearest to `sigma`. It may be an eigenvalue.
    which : {"LM", "SM", "LA", "SA", "BE"}
        The largest or smallest moduli, the highest or lowest values, or half from each end.
    interval : (float, float), optional
        All eigenvalues from the first number to the second, in place of `k`, `sigma` and `which`.
        One whose proved disc holds an end is included.
    return_eigenvectors : bool
        If false, return the bare ``w``. The list is still proved, or else a warning is given.
    mode : {"normal", "buckling", "cayley"}
        With the last two, `which` speaks of ``w / (w - sigma)`` or ``(w + sigma) / (w - sigma)``.
    v0, ncv, maxiter, rng
        The first start vector, the least size of the basis, the restarts of one search, and the
        source of random vectors. The default seed is fixed.
    tol, Minv, OPinv
        Accepted as in SciPy, and not used: the pairs are always found to full accuracy.

    Returns
    -------
    EigResult
        Unpacks as ``(w, v)``, in double precision, with ascending values and ``v^H M v = I``.
        ``certificate.indices`` holds their proved places in the whole spectrum.

    Warns
    -----
    AccuracyWarning
        If the list is not proved complete, and then its indices are -1, or a radius is wide.

    Raises
    ------
    ValueError
        If a matrix is not square, finite and Hermitian, or the keywords do not agree.
    TypeError
        For a ``LinearOperator``, since a proof needs the entries.
    numpy.linalg.LinAlgError
        If `M` is not definite, the pencil is singular, or the search does not converge.
    MemoryError
        If the search does not fit into memory.

    Examples
    --------
    >>> import scipy.sparse
    >>> from homotopy_eig import homotopy_eigsh
    >>> a = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(999, 999))
    >>> w, v = result = homotopy_eigsh(a, k=3, sigma=2)
    >>> w.round(6), result.certificate.indices
    (array([1.993717, 2.      , 2.006283]), array([498, 499, 500]))
    """
    pencil = as_pencil(a, M, "M")
    request = as_request(pencil, k, which, sigma, mode, interval)
    result = solve_pencil(pencil, request, as_settings(pencil, v0, ncv, maxiter, rng))
    return result if return_eigenvectors else result.eigenvalues


def solve_pencil(
    pencil: Pencil, request: Request, settings: Settings, backend: str = "auto"
) -> EigResult:
    infos: list[Info] = []
    solve_dense = functools.partial(_solve_dense, backend, infos)
    with ticking("solving"), np.errstate(under="ignore"):
        found = solve_sparse(pencil, request, solve_dense, settings)
    proof, stop = found.certificate, _warn_of_shortfall(found)
    rescued, steps = any(i.rescued for i in infos), sum(int(i.steps) for i in infos)
    info = Info(choose_backend(backend).name, rescued, steps, found.searches, int(stop))
    return EigResult(proof.eigenvalues.copy(), proof.basis, None, proof, info)


def _solve_dense(backend: str, infos: list[Info], a: Array, b: Array | None) -> tuple[Array, Array]:
    result = homotopy_eigh(a, b, certify=False, backend=backend)
    infos.append(result.info)
    return result.eigenvalues, result.eigenvectors


def _warn_of_shortfall(found: Found) -> Stop:
    count = len(found.certificate.eigenvalues)
    if found.is_complete and not found.short:
        return Stop.GOAL
    what = f"the list of {count} eigenvalues is not proved complete, and its indices are -1"
    if found.is_complete:
        what = f"six proved digits were not reached for {found.short} of {count} eigenvalues"
        stop, why = Stop.STALLED, "the problem is too ill-conditioned or too small for doubles"
    elif found.lacks_memory:
        stop, why = Stop.MEMORY, "the sparse factors for the count do not fit into memory"
    elif found.metric.least_mass == 0:
        stop, why = Stop.STALLED, "this thread does not round to nearest"
    elif found.metric.least_stiffness == 0:
        stop, why = Stop.INPUT, "a is singular on the rows without mass. Eliminate constraints"
    else:
        stop, why = (
            Stop.STALLED,
            "no count agreed with the search. A larger k may reach a wider gap",
        )
    warn(f"{what}: {why}. The certificate has what was proved", AccuracyWarning)
    return stop


def certify_sparse(
    a: AnyArray, w: AnyArray, v: AnyArray, b: AnyArray | None, radius: AnyArray
) -> Certificate:
    """`certify` for a sparse Hermitian problem and any number of its finite pairs."""
    if radius.count_nonzero() if is_sparse(radius) else np.any(np.asarray(radius) != 0):
        raise ValueError("a sparse matrix takes no radius: call a.toarray() and give all pairs")
    pencil = as_pencil(a, b, "b")
    with ticking("proving"):
        return certify_pairs(
            pencil, *as_pairs(pencil, w, v), functools.partial(_solve_dense, "auto", [])
        )
