"""What the paper's algorithms return."""

from dataclasses import dataclass, field

from .._types import Array, public


@public("homotopy_eig.reference")
@dataclass(eq=False, frozen=True, slots=True)
class Path:
    """The recorded points of a solution path, from its start to its end.

    Attributes
    ----------
    tau : (k,) ndarray
        The share of the angle from ``m`` to ``a`` that has been covered.
    t : (k,) ndarray
        The matrix at a point is ``Q = t * a + (1 - t) * m``.
    eigenvalues : (k,) ndarray
    eigenvectors : (n, k) ndarray
        The approximate eigenpairs of ``Q``, with vectors of length 1.
    condition : (k,) ndarray
        The values of mu that set the steps.
    angle : float
        The angle alpha between ``m`` and ``a``.
    """

    tau: Array
    t: Array
    eigenvalues: Array
    eigenvectors: Array
    condition: Array
    angle: float


@public("homotopy_eig.reference")
@dataclass(eq=False, frozen=True, slots=True)
class Eigenpair:
    """The end of one path.

    Attributes
    ----------
    eigenvalue : complex
    eigenvector : (n,) ndarray
        It has length 1, and its largest entry is real.
    steps : int
        The iterations of Path-follow.
    path : Path or None
        None unless it was recorded.
    """

    eigenvalue: complex
    eigenvector: Array
    steps: int
    path: Path | None = field(repr=False)


@public("homotopy_eig.reference")
@dataclass(eq=False, frozen=True, slots=True)
class Eigenpairs:
    """The ends of all paths, in the order of their starts on the diagonal of D_n.

    Attributes
    ----------
    eigenvalues : (n,) ndarray
    eigenvectors : (n, n) ndarray
        The columns have length 1, and their largest entries are real.
    steps : (n,) ndarray
        The iterations of Path-follow on each path.
    paths : list of Path, or None
        None unless they were recorded.
    """

    eigenvalues: Array
    eigenvectors: Array
    steps: Array
    paths: list[Path] | None = field(repr=False)
