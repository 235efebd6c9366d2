"""What is proved about each column of a basis. Vectors are measured after multiplying by D."""

from dataclasses import dataclass, field

import numpy as np

from ...._types import Array
from .problem import Problem


@dataclass
class Enclosure:
    """Starts with nothing proved. With a pole s, the values are those of 1 / (w - s)."""

    problem: Problem
    centres: Array
    basis: Array  # V, and then V plus its Newton correction
    pole: complex | None = None
    hermitian: bool = False
    shift: Array = field(init=False)
    radius: Array = field(init=False)  # its eigenvalue is this close to centre + shift
    clearance: Array = field(init=False)  # no other is this close to the centre; 0 if not proved
    # The column is this close to its own vector in a basis of the invariant subspace of its group.
    vector_error: Array = field(init=False)
    inverse_norm: Array = field(init=False)  # at least mu / |A|_F
    in_block: Array = field(init=False)
    # The sum of the norms of the terms of the Newton step, over |v|. It decides whether to take it.
    step_terms: Array = field(init=False)

    def __post_init__(self) -> None:
        n = len(self.centres)
        self.shift, self.clearance = np.zeros(n, dtype=np.complex128), np.zeros(n)
        self.in_block = np.zeros(n, dtype=bool)
        unproved = np.full((4, n), np.inf)
        self.radius, self.vector_error, self.inverse_norm, self.step_terms = unproved
