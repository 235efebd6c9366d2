"""The function for matrix polynomials."""

from typing import Any

from .._arrays import home_of, untraced
from .._types import AnyArray
from .eig import homotopy_eig
from .options import check_options
from .polynomial.companion import small_companion_pencil
from .polynomial.foreign import solve_foreign
from .polynomial.scalar import scalar_coefficients, solve_scalar
from .polynomial.solve import solve_polynomial, with_short_vectors


def homotopy_polyeig(
    *coefficients: AnyArray,
    right: bool = True,
    certify: bool = True,
    rtol: float | None = None,
    atol: float | None = None,
    method: str = "auto",
    backend: str = "auto",
    workers: int | None = None,
    rng: Any = None,
) -> Any:
    """Solve ``(a0 + w a1 + ... + w^d ad) v = 0``, and prove how accurate the answer is.

    Parameters
    ----------
    *coefficients : (..., n, n) array_like
        ``a0, a1, ..., ad``, from the constant one up: two or more matrices, or stacks that
        broadcast, in any array library. A damped structure has ``K, C, M``. Exact numbers are
        taken as by `homotopy_eig`.
    right : bool
        Whether to return eigenvectors. Without them the result is the bare, uncertified ``w``.
    certify, rtol, atol, backend, workers, rng
        As for `homotopy_eig`. The default of `atol` is that of the companion pencil, and 0 where
        the core finds the roots of one polynomial without it.
    method : {"auto", "homotopy"}
        As for `homotopy_eig`.

    Returns
    -------
    EigResult
        Unpacks as ``(w, v)``: d n complex values, and their unit vectors in an (n, d n) array. A
        singular ``ad`` gives infinite values. The certificate is about the coefficients given.

    Raises
    ------
    ValueError
        If the coefficients are not square, not of one order, not finite or not numeric.
    numpy.linalg.LinAlgError
        If no backward stable result is reached.

    Examples
    --------
    >>> from homotopy_eig import HalfPlane, homotopy_polyeig
    >>> w, v = result = homotopy_polyeig([[5]], [[2]], [[1]])
    >>> w
    array([-1.+2.j, -1.-2.j])
    >>> result.certificate.count(HalfPlane())
    Count(least=2, most=2)
    """
    if len(coefficients) < 2:
        raise ValueError(
            f"a polynomial needs two coefficients or more, but there are {len(coefficients)}: "
            "pass each as an argument, as in homotopy_polyeig(*matrices)"
        )
    if method == "reference":
        raise ValueError('method="reference" takes no polynomial. The default method solves it')
    keywords = {
        "method": method,
        "backend": backend,
        "workers": workers,
        "rng": rng,
        "rtol": rtol,
        "atol": atol,
    }
    return untraced(_polyeig)(coefficients, right, certify, keywords)


def _polyeig(
    coefficients: tuple[AnyArray, ...], right: bool, certify: bool, keywords: dict[str, Any]
) -> Any:
    if (p := scalar_coefficients(coefficients)) is not None:
        found = solve_scalar(p, check_options(False, right, certify, **keywords))
        if found is not None:
            return found if right else found.eigenvalues
    if (pencil := small_companion_pencil(coefficients)) is not None:
        found = homotopy_eig(pencil[0], pencil[1], False, right, certify=certify, **keywords)
        return with_short_vectors(found, len(coefficients) - 1) if right else found
    options = check_options(False, right, certify, **keywords)
    if (home := home_of(*coefficients)) is None:
        result = solve_polynomial(coefficients, options)
    else:
        result = solve_foreign(home, coefficients, options)
    return result if options.right else result.eigenvalues
