"""The algorithms of Bürgisser and Cucker, with the step rule that has the convergence proof.

They take thousands of steps at order 2 and millions at order 20. See docs/reference.md.
"""

from .._paper.algorithms import all_eigenpairs, path_follow, single_eigenpair, start_matrix
from .._paper.results import Eigenpair, Eigenpairs, Path
from ._measures import (
    condition_number,
    dist,
    max_condition_number,
    mean_square_condition_number,
    newton_step,
)

__all__ = [
    "Eigenpair",
    "Eigenpairs",
    "Path",
    "all_eigenpairs",
    "condition_number",
    "dist",
    "max_condition_number",
    "mean_square_condition_number",
    "newton_step",
    "path_follow",
    "single_eigenpair",
    "start_matrix",
]
