"""What a solve returns. docs/certificate.md says what each field of the certificate proves."""

from dataclasses import dataclass, fields, replace

import numpy as np

from ..._types import Array
from ..interface import Status


class UnsolvedError(Exception):
    """A problem has no result."""

    def __init__(self, status: Status) -> None:
        super().__init__(status)
        self.status = status


@dataclass
class Result:
    """Matrices that were not asked for have no rows."""

    eigenvalues: Array
    eigenvectors: Array
    left_eigenvectors: Array
    basis: Array  # without rows where it is the eigenvectors
    eigenvalue_radius: Array
    eigenvector_radius: Array
    left_eigenvector_radius: Array
    basis_radius: Array
    condition: Array
    least_modulus: Array
    cluster: Array
    certified: Array
    approximate_eigenpair: Array
    indices: Array
    rounds: int = 1
    short: int = 0  # how many values miss the default goal
    is_definite: bool = False  # B is proved to be so
    least_mass: float = 1.0  # about the least eigenvalue of a definite B with an even diagonal

    @property
    def basis_vectors(self) -> Array:
        return self.basis if len(self.basis) else self.eigenvectors

    def without_claims(self) -> "Result":
        blank = unproved_result(self.eigenvalues, self.eigenvectors)
        return replace(blank, rounds=self.rounds, short=self.short, least_mass=self.least_mass)

    def permuted(self, order: Array) -> "Result":
        """A copy with its columns in this order. The labels are then not in order of appearance."""
        arrays = (field.name for field in fields(self) if field.type is Array)
        return replace(self, **{name: getattr(self, name)[..., order] for name in arrays})


def unproved_result(values: Array, vectors: Array | None = None) -> Result:
    n = len(values)
    none = np.zeros((0, n), dtype=complex)
    return Result(
        values,
        none if vectors is None else vectors,
        left_eigenvectors=none,
        basis=none,
        eigenvalue_radius=np.full(n, np.inf),
        eigenvector_radius=np.full(n, np.inf),
        left_eigenvector_radius=np.full(n, np.inf),
        basis_radius=np.full(n, np.inf),
        condition=np.full(n, np.inf),
        least_modulus=np.zeros(n),
        cluster=np.zeros(n, dtype=np.int64),
        certified=np.zeros(n, dtype=bool),
        approximate_eigenpair=np.zeros(n, dtype=bool),
        indices=np.full(n, -1),
    )
