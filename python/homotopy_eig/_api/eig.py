"""The two functions that stand where SciPy's did."""

from typing import Any

import numpy as np

from .._arrays import home_of, untraced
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
) -> Any:
    """Solve ``a @ v = w * b @ v`` by homotopy continuation, and prove how accurate the answer is.

    Parameters
    ----------
    a : (..., n, n) array_like
        A real or complex matrix, or a stack of them. For an array of PyTorch, JAX, CuPy, Dask or
        another library of the array API standard, the result is in that library, on that device.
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

    Returns
    -------
    EigResult
        Unpacks as ``(w, [vl], [vr])``, and has ``.certificate`` and ``.info``. All parts are
        complex. With neither `left` nor `right` the result is the bare, uncertified ``w``.

    Raises
    ------
    ValueError
        If the input is not square, not finite or not numeric.
    numpy.linalg.LinAlgError
        If no backward stable result is reached.
    ImportError
        If ``backend="native"`` and the core was not built.

    Examples
    --------
    >>> from homotopy_eig import homotopy_eig
    >>> result = homotopy_eig([[0, -1], [1, 0]])
    >>> result.eigenvalues.imag
    array([ 1., -1.])
    >>> result.certificate.certified
    array([ True,  True])
    """
    keywords = left, right, certify, method, backend, workers, rng
    return untraced(_eig)(a, b, keywords, homogeneous_eigvals)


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
) -> AnyArray:
    """The eigenvalues alone: backward stable, and without a certificate.

    The parameters are those of `homotopy_eig`.

    Examples
    --------
    >>> from homotopy_eig import homotopy_eigvals
    >>> homotopy_eigvals([[2, 1], [0, 3]])
    array([2.+0.j, 3.+0.j])
    """
    return homotopy_eig(
        a,
        b,
        right=False,
        homogeneous_eigvals=homogeneous_eigvals,
        method=method,
        backend=backend,
        workers=workers,
        rng=rng,
    )
