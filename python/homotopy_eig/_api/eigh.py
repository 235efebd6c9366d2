"""The two functions for Hermitian matrices and definite pencils."""

from typing import Any

import numpy as np

from .._arrays import home_of, untraced
from .._backends.interface import Hermitian
from .._types import AnyArray
from .eig import quick_solver
from .hermitian.foreign import solve_foreign
from .hermitian.problem import check_problem
from .hermitian.solve import solve_hermitian
from .options import check_options


def homotopy_eigh(
    a: AnyArray,
    b: AnyArray | None = None,
    *,
    lower: bool = True,
    eigvals_only: bool = False,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    type: int = 1,
    check_finite: bool = True,
    subset_by_index: Any = None,
    subset_by_value: Any = None,
    driver: str | None = None,
    certify: bool = True,
    rtol: float | None = None,
    atol: float | None = None,
    method: str = "auto",
    backend: str = "auto",
    workers: int | None = None,
    rng: Any = None,
) -> Any:
    """Solve a Hermitian eigenproblem by homotopy continuation, and prove how accurate that is.

    Parameters
    ----------
    a : (..., n, n) array_like
        One triangle of a real symmetric or complex Hermitian matrix, or of a stack of them, in any
        array library. The other triangle and the imaginary part of the diagonal are not read.
        Exact numbers are taken as by `homotopy_eig`.
    b : (..., n, n) array_like, optional
        The same triangle of a positive definite matrix. The default is the identity. For type 1 it
        may have rows of zeros: these massless freedoms give exactly infinite values, last.
    lower : bool
        Whether the triangle is the lower one.
    eigvals_only : bool
        Return the bare, uncertified ``w``.
    type : {1, 2, 3}
        The problem is ``a v = w b v``, ``a b v = w v`` or ``b a v = w v``. The vectors have
        ``v^H b v = I``, and for type 3 ``v^H b^-1 v = I``.
    subset_by_index : (int, int), optional
        The first and the last index of the eigenvalues wanted, counted from 0 at the least.
    subset_by_value : (float, float), optional
        Return the eigenvalues whose computed value lies in ``(low, high]``.
    overwrite_a, overwrite_b, check_finite, driver
        Accepted as in SciPy. The input is never changed and always checked, and there is one
        algorithm.
    certify, rtol, atol, backend, workers, rng
        As for `homotopy_eig`.
    method : {"auto", "homotopy"}
        Both mean the homotopy: LAPACK never finishes a Hermitian problem.

    Returns
    -------
    EigResult
        Unpacks as ``(w, v)``, and has ``.certificate`` and ``.info``. The values are real and
        ascend, and the vectors are real if the input is. With a subset, the certificate has the
        subset's shape. ``certificate.indices`` has each value's proved place in the spectrum.

    Raises
    ------
    ValueError
        If the input is not square, not finite or not numeric, or the keywords do not agree.
    numpy.linalg.LinAlgError
        If `b` is not positive definite, or `a` is singular on the massless freedoms.

    Notes
    -----
    The certificate is about the Hermitian matrices that the triangles define. Vector radii are
    distances in the 2-norm from the vectors as returned, whatever their length. Above order 20
    they may be up to 1e-8, and `rtol` buys tighter ones. If `b` is singular to rounding, as a
    covariance of deficient rank is, the error above or an `AccuracyWarning` says so. The indices
    are -1 where `b` is not proved definite. The vector of an infinite value is a column of I.

    From order 48 on, the C++ core solves a subset of up to a third of the pairs at the cost of its
    size, for type 1 and NumPy arrays. A pencil's vector radii then grow with the condition of `b`.
    In a stack, `subset_by_value` must select equally many values of each matrix, and it needs
    arrays that are neither lazy nor traced.

    Gradients are 0 in the triangle that is not read, where PyTorch's ``eigh`` spreads them over
    both. For an input such as ``x + x.mT`` the two agree.

    Examples
    --------
    >>> from homotopy_eig import homotopy_eigh
    >>> w, v = result = homotopy_eigh([[2, 1], [1, 2]])
    >>> w
    array([1., 3.])
    >>> result.certificate.certified
    array([ True,  True])
    """
    if (
        subset_by_index is subset_by_value is driver is None
        and workers is rng is rtol is atol is None
        and type in (1, 2, 3)
        and (quickly := quick_solver(method, backend))
    ):
        form = int(type), bool(lower)
        found = quickly(a, b, not eigvals_only, False, bool(certify), None, None, *form)
        if found is not None:
            return found
    problem = check_problem(b is not None, lower, type, subset_by_index, subset_by_value, driver)
    keywords = False, not eigvals_only, certify, method, backend, workers, rng, rtol, atol
    return untraced(_eigh)(a, b, problem, keywords)


def _eigh(a: AnyArray, b: AnyArray | None, problem: Hermitian, keywords: tuple[Any, ...]) -> Any:
    options = check_options(*keywords)
    if options.method == "reference":
        raise ValueError('method="reference" makes no use of symmetry: call homotopy_eig for it')
    if (type(a) is np.ndarray and b is None) or (home := home_of(a, b)) is None:
        result = solve_hermitian(a, b, problem, options)
    else:
        result = solve_foreign(home, a, b, problem, options)
    return result if options.right else result.eigenvalues


def homotopy_eigvalsh(
    a: AnyArray,
    b: AnyArray | None = None,
    *,
    lower: bool = True,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    type: int = 1,
    check_finite: bool = True,
    subset_by_index: Any = None,
    subset_by_value: Any = None,
    driver: str | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    method: str = "auto",
    backend: str = "auto",
    workers: int | None = None,
    rng: Any = None,
) -> AnyArray:
    """The eigenvalues alone, real and ascending, without a certificate.

    The parameters are those of `homotopy_eigh`.

    Examples
    --------
    >>> from homotopy_eig import homotopy_eigvalsh
    >>> homotopy_eigvalsh([[2, 1], [1, 2]], subset_by_index=(1, 1))
    array([3.])
    """
    return homotopy_eigh(
        a,
        b,
        lower=lower,
        eigvals_only=True,
        type=type,
        subset_by_index=subset_by_index,
        subset_by_value=subset_by_value,
        driver=driver,
        rtol=rtol,
        atol=atol,
        method=method,
        backend=backend,
        workers=workers,
        rng=rng,
    )
