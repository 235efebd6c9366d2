"""Certified eigenpairs of a stack of samples."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._api.eig import homotopy_eig
from .._certificate import FIELDS, Certificate
from .._input.operand import is_single, to_double
from .._types import Array


class Solved(NamedTuple):
    vectors: Array
    certificate: Certificate


def solve_samples(sides: list[Array], t: Array, workers: int | None) -> Solved:
    """In double precision."""
    a, *b = (to_double(x).values if is_single(x) else x for x in sides)
    result = homotopy_eig(a, b[0] if b else None, workers=workers)
    if b and (lost := np.isnan(result.eigenvalues).any(axis=1)).any():
        raise ValueError(
            f"the pencil is singular at t = {t[lost.argmax()]}: det(a - w b) is 0 for every w"
        )
    return Solved(result.eigenvectors, result.certificate)


def rebuilt(parts: list[Solved], build: Callable[[list[Array]], Array]) -> Solved:
    """Each array is made from its like in the parts. A basis that is the vectors stays so."""
    vectors = build([x.vectors for x in parts])
    is_shared = all(
        x.certificate.basis is x.vectors or np.array_equal(x.certificate.basis, x.vectors)
        for x in parts
    )

    def field(name: str) -> Array:
        if name == "basis" and is_shared:
            return vectors
        return build([getattr(x.certificate, name) for x in parts])

    return Solved(vectors, Certificate(*map(field, FIELDS)))


def joined(parts: list[Solved]) -> Solved:
    return parts[0] if len(parts) == 1 else rebuilt(parts, np.concatenate)
