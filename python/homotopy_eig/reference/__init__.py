"""The algorithms of Bürgisser and Cucker, with the step rule that has the convergence proof.

They take thousands of steps at order 2 and millions at order 20. Their theorems ignore rounding, so
a result is an estimate until `certify` proves it. See docs/reference.md.

A long call shows a progress bar on a terminal, and Ctrl-C stops it. It ends early with:

- `LinAlgError` where a path meets a multiple eigenvalue, or needs more than `max_steps`.
- `ValueError` if it would take over an hour, unless `max_steps` is given. In C++ that is from order
  27 for all pairs, and from 47 for one.
- `MemoryError` if a record would exceed 1 GiB. The message names a `record` that fits.

From C++, include ``homotopy_eig/reference/algorithms.hpp``, which needs Eigen and no BLAS. It has a
step budget, but no forecast, record or polish.

Examples
--------
>>> from homotopy_eig import homotopy_eig, reference
>>> one = reference.single_eigenpair([[1, 2], [3, 2]], rng=0, record=True)
>>> len(one.path.tau) == one.steps + 1
True
>>> homotopy_eig([[1, 2], [3, 2]], method="reference").certificate.certified
array([ True,  True])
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
