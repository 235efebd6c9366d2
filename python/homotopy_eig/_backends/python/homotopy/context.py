"""What the stages of one solve share."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...._types import Array
from ...interface import Stop
from ..policy import QUIET


class Context:
    """may_start_round(its number, the bytes that it needs) is asked before each costly round."""

    def __init__(
        self, seed: int, may_start_round: Callable[[int, float], bool] = lambda *_: True
    ) -> None:
        self.seed, self.may_start_round = seed, may_start_round
        self.steps = 0  # Newton corrections of single paths
        self.stop = Stop.INPUT  # why a result that is short of its goal is so

    def has_room(self, number: int, flops: float, size: float) -> bool:
        """Whether the caller has the bytes for a step in long numbers."""
        return flops < QUIET or self.may_start_round(number, size)

    @cached_property
    def _generator(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def noise(self, *shape: int) -> Array:
        """Numbers in [-1, 1)."""
        return self._generator.uniform(-1, 1, shape)

    def complex_noise(self, count: int) -> Array:
        return self.noise(2 * count).view(np.complex128)
