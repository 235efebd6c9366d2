"""The two functions that stand where SciPy's did."""

import sys
from typing import Any

import numpy as np

from .._arrays import home_of, untraced
from .._backends import native
from .._types import AnyArray
from .foreign import solve_foreign
from .options import check_options
from .solve import solve


def homotopy_eig(
    a: AnyArray,
    b: AnyArray | None = None,
    left: bool = False,
    right: bool = True,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    homogeneous_eigvals: bool = False,
    *,
    certify: bool = True,
    method: str = "auto",
    backend: str = "auto",
    workers: int | None = None,
    rng: Any = None,
    rtol: float | None = None,
    atol: float | None = None,
) -> Any:
    """Solve ``a @ v = w * b @ v`` by homotopy continuation, and prove how accurate the answer is.

    Parameters
    ----------
    a : (..., n, n) array_like
        A real or complex matrix, or a stack of them. For an array of PyTorch, JAX, CuPy, Dask or
        another library of the array API standard, the result is in that library, on that device.
        Integers, Fractions, Decimals and numbers of SymPy, mpmath or python-flint count as exact.
    b : (..., n, n) array_like, optional
        The right-hand matrix of a pencil. The default is the identity.
    left, right : bool
        Whether to return left and right eigenvectors.
    overwrite_a, overwrite_b, check_finite : bool
        Accepted as in SciPy. The input is never changed, and is always checked.
    homogeneous_eigvals : bool
        Return ``w`` with shape (..., 2, n), as numerators and denominators.
    certify : bool
        Whether to compute the certificate. Its Newton step also makes the result more accurate.
    method : {"auto", "homotopy", "reference"}
        Where the homotopy reaches no backward stable result, "auto" finishes with LAPACK and sets
        ``info.rescued``, and "homotopy" raises `LinAlgError`. "reference" is the algorithm of
        Bürgisser and Cucker with its proved step rule, which is practical for small matrices only.
    backend : {"auto", "native", "python"}
        "native" is the C++ core. "python" is the same homotopy and certificate in NumPy and SciPy,
        and is slower. "auto" is the core if it was built, and otherwise "python", with one
        `RuntimeWarning` a process.
    workers : int, optional
        The most threads to use; -1 means all. The default is as many as the BLAS may use.
    rng : int or numpy.random.Generator, optional
        Seeds the random start vectors. None is a fixed seed, so that results repeat to the bit.
    rtol, atol : float, optional
        Go on until every radius is at most ``max(rtol * abs(w), atol)``, where `atol` defaults to
        ``rtol * eps * norm(a)``. Without either, the goal is six digits of each eigenvalue, within
        about a second of work. A result that is short of its goal gets an `AccuracyWarning`.

    Returns
    -------
    EigResult
        Unpacks as ``(w, [vl], [vr])``, and has ``.certificate`` and ``.info``. All parts are
        complex. A singular pencil has NaN beside its true eigenvalues. With neither `left` nor
        `right` the result is the bare, uncertified ``w``.

    Raises
    ------
    ValueError
        If the input is sparse, not square, not finite or not numeric, or if `rtol` is below the
        rounding of the result. `refine` gives more digits.
    MemoryError
        If the problem cannot fit. It is raised before any work, with the size needed.
    numpy.linalg.LinAlgError
        If no backward stable result is reached.
    ImportError
        If ``backend="native"`` and the core was not built.

    Notes
    -----
    Results have the input's precision, and types shorter than single give single. The work is in
    double precision or more. The conjugate pairs of a real matrix are exact and adjacent, with the
    positive imaginary part first. A right vector has length 1, and its largest entry is positive.
    With `homogeneous_eigvals` a value is (w, 1), infinity is (1, 0) and NaN is (0, 0).

    SymPy's rationals and floats are exact. Arithmetic, roots, ``exp``, ``log``, ``Abs`` and the
    trigonometric and hyperbolic functions and their inverses, of numbers and of constants such as
    ``pi``, are enclosed in intervals, for which the certificate allows. Symbols and other
    functions, such as ``zeta(3)`` or ``CRootOf``, raise `ValueError`: round those with ``evalf``.

    Examples
    --------
    >>> from homotopy_eig import homotopy_eig
    >>> result = homotopy_eig([[0, -1], [1, 0]])
    >>> result.eigenvalues.imag
    array([ 1., -1.])
    >>> result.certificate.certified
    array([ True,  True])
    """
    if (
        right
        and workers is rng is rtol is atol is None
        and not homogeneous_eigvals
        and (quickly := quick_solver(method, backend))
        and (result := quickly(a, b, True, bool(left), bool(certify), None, None, 0, True))
    ):
        return result
    keywords = left, right, certify, method, backend, workers, rng, rtol, atol
    return untraced(_eig)(a, b, keywords, homogeneous_eigvals)


def quick_solver(method: str = "auto", backend: str = "auto") -> Any:
    """The core's way for a default call on a small ndarray, which takes less time than the checks
    of the general one. None where it does not apply."""
    if method == "auto" and backend in ("auto", "native") and "torch._dynamo" not in sys.modules:
        return (core := native.load()) and core.solve_quickly
    return None


def _eig(a: AnyArray, b: AnyArray | None, keywords: tuple[Any, ...], homogeneous: bool) -> Any:
    options = check_options(*keywords)
    if (type(a) is np.ndarray and b is None) or (home := home_of(a, b)) is None:
        result = solve(a, b, options, homogeneous)
    else:
        result = solve_foreign(home, a, b, options, homogeneous)
    return result if options.left or options.right else result.eigenvalues


def homotopy_eigvals(
    a: AnyArray,
    b: AnyArray | None = None,
    overwrite_a: bool = False,
    check_finite: bool = True,
    homogeneous_eigvals: bool = False,
    *,
    method: str = "auto",
    backend: str = "auto",
    workers: int | None = None,
    rng: Any = None,
    rtol: float | None = None,
    atol: float | None = None,
) -> AnyArray:
    """The eigenvalues alone: backward stable, and without a certificate.

    The parameters are those of `homotopy_eig`. With `rtol` the values are proved that accurate.

    Examples
    --------
    >>> from homotopy_eig import homotopy_eigvals
    >>> homotopy_eigvals([[2, 1], [0, 3]])
    array([2.+0.j, 3.+0.j])
    """
    if (
        workers is rng is rtol is atol is None
        and not homogeneous_eigvals
        and (quickly := quick_solver(method, backend))
        and (w := quickly(a, b, False, False, False, None, None, 0, True)) is not None
    ):
        return w
    return homotopy_eig(
        a,
        b,
        right=False,
        homogeneous_eigvals=homogeneous_eigvals,
        method=method,
        backend=backend,
        workers=workers,
        rng=rng,
        rtol=rtol,
        atol=atol,
    )
