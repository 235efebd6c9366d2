"""Proved eigenvalues, and on which side of an edge they lie."""

from typing import NamedTuple

import numpy as np

from .._api.options import check_options
from .._api.unfinished import finish
from .._backends.interface import Status
from .._certificate import Certificate, wide_radii
from .._input.operand import Operand
from .._numerics.pairs import EPSILON
from .._regions import Count, Disc, HalfPlane, Unlisted, count_discs
from .._system.memory import require_memory
from .._types import Array


class Sides(NamedTuple):
    proof: Certificate
    inside: Array
    unplaced: Array  # its disc meets the edge

    @property
    def proved_count(self) -> Count:
        return Count(int(self.inside.sum()), int((self.inside | self.unplaced).sum()))

    @property
    def is_vague(self) -> bool:
        """Whether the solver fell short of its goal on a value that is not placed."""
        w, radius = self.proof.eigenvalues, self.proof.eigenvalue_radius
        return bool((wide_radii(w, radius) | np.isinf(radius))[self.unplaced].any())


def require_region(region: object) -> None:
    if not isinstance(region, Disc | HalfPlane):
        raise TypeError(f"region must be a Disc or a HalfPlane, not {region!r}")


def find_sides(
    a: Operand, b: Operand | None, region: Disc | HalfPlane, all_digits: bool = False
) -> Sides:
    """As `homotopy_eig`, but with no warning: only the sides are wanted, and no digits."""
    options = check_options(
        False, True, True, "auto", "auto", None, None, EPSILON if all_digits else None
    )
    require_memory(a.shape, 1, True, options.backend.name == "native" and b is None)
    result, unfinished, _ = options.backend.solve(a, b, options.request())
    if unfinished and (status := Status(unfinished[0][1])) is not Status.WIDE:
        result = finish(a, b, status, options)[0]
    proof = result.certificate
    assert proof is not None
    discs = proof.eigenvalues, proof.eigenvalue_radius, proof.least_modulus, proof.indices
    w, radius, beyond, indices = (x[:, None] for x in discs)  # each is counted alone
    least, most = count_discs(w, radius, beyond, indices, region, Unlisted())
    return Sides(proof, least > 0, most > least)
