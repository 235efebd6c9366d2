"""Carries each sample's certificate over to the vectors that continue the branches.

See docs/track.md, "The numbers returned".
"""

import numpy as np

from .._certificate import Certificate
from .._numerics.basin import is_approximate
from .._numerics.rounding import (
    UNIT_ROUNDOFF,
    down,
    norm_above,
    product_error,
    root_above,
    scaled,
    up,
)
from .._types import Array
from .labels import components, together
from .points import Points
from .route import Leg, Spaces
from .solved import Solved, joined, rebuilt
from .vectors import nearest_in_span


def least_norms(points: Points, rows: Array) -> Array:
    """The caller's matrices are at least this large, in the units of the steps. 0 for a pencil."""
    if len(points.sides) > 1:
        return np.zeros(len(rows))
    (side,) = points.sides
    squares = [_squares(side.stack).sum(axis=1)]
    errors = [np.full(len(side.stack), norm_above(side.error))]
    for _, a in points.more:
        point = side.point(a, side.peak)
        squares.append(_squares(point.matrix[None]).sum(axis=1))
        errors.append(np.array([norm_above(point.error)]))
    least: Array = np.maximum(down(np.sqrt(np.concatenate(squares))) - np.concatenate(errors), 0)
    return np.asarray(down(least[rows]))


def publish(points: Points, whole: Leg, spaces: dict[int, Spaces], least: Array) -> Solved:
    def arranged(parts: list[Array]) -> Array:
        """Columns are gathered and turned as rows, since the solver stores them that way."""
        if parts[0].ndim == 2:
            return np.asarray(parts[0][whole.rows[:, None], whole.order])
        columns: Array = parts[0].swapaxes(1, 2)[whole.rows[:, None], whole.order]
        columns *= whole.phases[..., None]
        return columns.swapaxes(1, 2)

    solved = rebuilt([joined([points.solved, *(x for x, _ in points.more)])], arranged)
    # The true vectors take the same factors, and a complex product errs by less than 3 u.
    new = solved.certificate
    lengths = root_above(_squares(new.basis.swapaxes(1, 2)))
    new.eigenvector_radius = up(new.eigenvector_radius + 4 * UNIT_ROUNDOFF)
    new.basis_radius = up(new.basis_radius + 4 * UNIT_ROUNDOFF * lengths)
    radius, chord = up(scaled(new.eigenvalue_radius, -points.exponent)), up(new.eigenvector_radius)
    new.approximate_eigenpair &= is_approximate(radius, least[:, None], chord, new.condition)
    for k, here in spaces.items():
        _turn_eigenspaces(solved, k, here)
    # Branches that begin in one eigenspace take their vectors from where they have parted.
    if 0 in spaces:
        excess = np.zeros(len(whole.t))
        for k, here in spaces.items():
            excess[k] = sum(len(members) - 1 for members in here.members)
        for k in reversed(range(int(excess.argmin()))):
            _turn_eigenspaces(solved, k, spaces[k]._replace(target=solved.vectors[k + 1]))
    return solved


def _squares(stack: Array) -> Array:
    """The sum of the squared moduli in each row."""
    parts = np.ascontiguousarray(stack).view(np.float64)
    return np.asarray(np.einsum("kij,kij->ki", parts, parts))


def _turn_eigenspaces(solved: Solved, k: int, spaces: Spaces) -> None:
    """Combines the basis of each eigenspace anew. The true basis takes the same combination."""
    proof: Certificate = solved.certificate
    for members in spaces.members:
        basis = proof.basis[k][:, members]
        wanted = nearest_in_span(basis, spaces.target[:, members], spaces.hermitian)
        mix = np.linalg.lstsq(basis, wanted, rcond=None)[0]
        solved.vectors[k][:, members] = proof.basis[k][:, members] = basis @ mix
        errors = proof.basis_radius[k, members] + product_error(len(mix)) * norm_above(basis, 0)
        radius = up(errors @ abs(mix)) if np.isfinite(errors).all() else np.inf
        proof.basis_radius[k, members] = radius
        proof.eigenvector_radius[k, members] = np.inf
        proof.approximate_eigenpair[k, members] = False
        linked = together(proof.cluster[k])
        linked[members[0], members] = True
        proof.cluster[k] = components(linked)
