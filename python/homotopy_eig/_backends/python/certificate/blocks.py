"""The block diagonal T that a basis nearly brings the problem to, and bounds on its resolvent.

A node of T is one value c, or a block c + N for a cluster. See docs/certificate.md, "Blocks".
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...._numerics.rounding import (
    down,
    exponent_above,
    norm_above,
    product_error,
    root_above,
    scaled,
    up,
)
from ...._types import Array

# The powers of one block may cost this many multiply-adds, and there are at most this many.
_POWER_BUDGET, _MOST_POWERS = 2e9, 64
# Bounds on single resolvents of one block may cost this many.
_INVERSE_BUDGET = 2e10


def spectral_norm_above(x: Array) -> float:
    size = abs(x)
    return float(np.minimum(norm_above(x), root_above(size.sum(0).max() * size.sum(1).max())))


@dataclass(frozen=True)
class Block:
    columns: Array
    centre: complex
    offset: Array  # N

    @cached_property
    def _powers(self) -> tuple[Array, int]:
        """nu_k, at least the 2-norm of (N 2^-e)^k for k = 0, 1, ..., and e."""
        order = len(self.offset)
        exponent = int(exponent_above(np.array(spectral_norm_above(self.offset))))
        base = scaled(self.offset, -exponent)
        count = int(np.clip(_POWER_BUDGET / order**3, 2, min(2 * order, _MOST_POWERS)))
        power, bounds, errors = base, [1.0, spectral_norm_above(base)], [0.0]
        while len(bounds) <= count:
            errors.append(up(product_error(order) * norm_above(power) * norm_above(base)))
            power = power @ base
            # The error of the j-th product goes on to be multiplied by the power k - j.
            computed, error = spectral_norm_above(power), np.dot(errors, bounds[::-1])
            if computed <= error:  # later powers are rounding errors, and soon tell nothing new
                count = min(count, 2 * len(bounds))
            bounds.append(up(computed + error))
        return np.array(bounds), exponent

    def gap(self, distance: Array) -> Array:
        """At most the least singular value of z - T, for every z at least this far from the centre.

        For each m, (z - T)^-1 = (1 - N^m / d^m)^-1 sum_{k<m} N^k / d^(k+1), where d = z - c.
        """
        bounds, exponent = self._powers
        over = 1 / np.maximum(scaled(distance, -exponent), 0)[..., None]
        terms = up(bounds[1:] * np.cumprod(np.repeat(over, len(bounds) - 1, axis=-1), axis=-1))
        total = np.cumsum(np.concatenate([np.ones_like(over), terms[..., :-1]], axis=-1), axis=-1)
        best = np.fmax.reduce((1 - terms) / total, axis=-1)

        return np.where(best > 0, down(best * distance), 0.0)

    def gap_at(self, z: complex) -> float:
        """At most the least singular value of z - T, from an approximate inverse Z."""
        order = len(self.offset)
        shifted = (z - self.centre) * np.eye(order) - self.offset
        try:
            inverse = np.linalg.inv(shifted)
        except np.linalg.LinAlgError:
            return 0.0
        size = norm_above(inverse)
        rounding = product_error(order) * size * (norm_above(shifted) + abs(z - self.centre))
        defect = up(norm_above(inverse @ shifted - np.eye(order)) + rounding)
        return float(down((1 - defect) / size)) if defect < 0.5 else 0.0

    @property
    def affordable_inverses(self) -> int:
        return int(_INVERSE_BUDGET / len(self.offset) ** 3)


class Nodes:
    """The single values first, then the blocks."""

    def __init__(self, values: Array, blocks: list[Block]) -> None:
        self.blocks = blocks
        self.of_column = np.full(len(values), -1)
        for k, block in enumerate(blocks):
            self.of_column[block.columns] = k
        self.singles = np.flatnonzero(self.of_column < 0)
        self.of_column += len(self.singles)
        self.of_column[self.singles] = np.arange(len(self.singles))
        self.centres = np.append(values[self.singles], [block.centre for block in blocks])

    def __len__(self) -> int:
        return len(self.centres)

    def block(self, node: int) -> Block | None:
        return self.blocks[node - len(self.singles)] if node >= len(self.singles) else None

    def combine(self, bounds: Array) -> Array:
        """The 2-norm of each node's bounds."""
        if not self.blocks:
            return bounds
        joint = [norm_above(bounds[block.columns]) for block in self.blocks]
        return np.append(bounds[self.singles], joint)

    def gaps(self, distances: Array) -> Array:
        """`Block.gap` for every node, along the last axis. For a single value, the distance."""
        gaps = np.maximum(distances, 0)
        for k, block in enumerate(self.blocks, len(self.singles)):
            gaps[..., k] = block.gap(distances[..., k])
        return gaps
