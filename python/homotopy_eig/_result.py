"""What `homotopy_eig` returns."""

from dataclasses import dataclass
from typing import Any

from ._certificate import Certificate, describe
from ._types import AnyArray


@dataclass(eq=False, slots=True)
class Info:
    """How a result was found.

    Attributes
    ----------
    backend
        ``"native"`` or ``"python"``.
    rescued
        True where LAPACK's eigensolver had to finish the work. An array for a stack.
    steps
        The Newton corrections of single paths, in all. An array for a stack.
    """

    backend: str
    rescued: AnyArray
    steps: AnyArray


class EigResult(tuple[AnyArray, ...]):
    """SciPy's tuple ``(w, [vl], [vr])``, with names for its parts, a certificate and statistics.

    Attributes
    ----------
    eigenvalues, eigenvectors, left_eigenvectors
        ``w``, ``vr`` and ``vl``; None where not asked for.
    certificate : Certificate or None
        None with ``certify=False``.
    info : Info
    """

    eigenvalues: AnyArray
    eigenvectors: AnyArray
    left_eigenvectors: AnyArray
    certificate: Certificate | None
    info: Info

    def __new__(
        cls,
        eigenvalues: AnyArray,
        eigenvectors: AnyArray,
        left_eigenvectors: AnyArray,
        certificate: Certificate | None,
        info: Info,
    ) -> "EigResult":
        parts = (eigenvalues, left_eigenvectors, eigenvectors)
        self = super().__new__(cls, [part for part in parts if part is not None])
        self.eigenvalues = eigenvalues
        self.eigenvectors = eigenvectors
        self.left_eigenvectors = left_eigenvectors
        self.certificate = certificate
        self.info = info
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        vectors = self.eigenvectors, self.left_eigenvectors
        return EigResult, (self.eigenvalues, *vectors, self.certificate, self.info)

    def __repr__(self) -> str:
        proof = "no certificate" if self.certificate is None else describe(self.certificate)
        rescued = ", rescued" if self.info.rescued is True else ""
        return (
            f"EigResult(eigenvalues {tuple(self.eigenvalues.shape)} {self.eigenvalues.dtype}, "
            f"{proof}, {self.info.backend} backend{rescued})"
        )
