"""What is proved about each eigenpair (w, v) of B. Vectors are measured after multiplying by D."""

from dataclasses import dataclass, field

import numpy as np

from ...._types import Array
from .frame import Frame
from .similarity import Similarity

KEEPS_ORTHOGONAL = 1e-8  # the square of such a step is below rounding


@dataclass
class Enclosure:
    """Starts with nothing proved."""

    frame: Frame
    values: Array
    basis: Array  # V, and then V plus its Newton correction
    shift: Array = field(init=False)
    radius: Array = field(init=False)  # the eigenvalue that pairs off is this close to w + shift
    clearance: Array = field(init=False)  # no other is this close to w; 0 if that is not proved
    # The column is this close to its own vector in a basis of the invariant subspace of its group.
    vector_error: Array = field(init=False)
    inverse_norm: Array = field(init=False)  # at least mu / |A|_F
    # The sum of the norms of the terms of the Newton step, over |v|. It decides whether to take it.
    step_terms: Array = field(init=False)
    similarity: Similarity | None = None
    # At most the least singular value of w_j - T, for the values outside a block.
    distances: Array = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        n = len(self.values)
        self.shift, self.clearance = np.zeros(n, dtype=np.complex128), np.zeros(n)
        unproved = np.full((4, n), np.inf)
        self.radius, self.vector_error, self.inverse_norm, self.step_terms = unproved
