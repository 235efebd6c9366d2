"""The whole proof about approximate eigenpairs, however they were found."""

import numpy as np

from ...._numerics.rounding import norm_above, rounds_to_nearest, up
from ...._types import Array
from .blocks import Block, Nodes
from .enclosure import Enclosure
from .groups import enclose_groups
from .hermitian import tighten_hermitian
from .problem import Problem
from .similarity import enclose_similarity
from .simple_pairs import enclose_simple_pairs


@np.errstate(all="ignore")
def enclose(
    problem: Problem,
    values: Array,
    basis: Array,
    blocks: list[Block],
    pole: complex | None = None,
    hermitian: bool = False,
) -> Enclosure:
    """Values and basis are in the problem's coordinates, and blocks replace some of the values.

    `hermitian` promises a Hermitian matrix, exact and not balanced, no blocks, and real values.
    """
    nodes = Nodes(values, blocks)
    enclosure = Enclosure(problem, nodes.centres[nodes.of_column], basis, pole, hermitian)
    enclosure.in_block = nodes.of_column >= len(nodes.singles)
    if not rounds_to_nearest():
        return enclosure
    similarity = enclose_similarity(problem, basis, enclosure.centres, blocks, pole, hermitian)
    if similarity is not None:
        enclose_simple_pairs(similarity, nodes, enclosure)
        enclose_groups(similarity, nodes, enclosure)
        if hermitian and (np.diff(values.real) >= 0).all():
            tighten_hermitian(similarity, basis, enclosure)
    if problem.b is None:
        a = problem.a
        norm = norm_above(a.values) + (0 if a.error is None else norm_above(a.error))
        # No eigenvalue is larger than the norm, so the disc about 0 of that radius holds them all.
        wide = (enclosure.clearance == 0) & ~(enclosure.radius < up(abs(enclosure.centres) + norm))
        enclosure.centres[wide], enclosure.radius[wide] = 0, up(norm)
    return enclosure
