"""The problem that the proof in doubles is about."""

from typing import NamedTuple

from ...._types import Array
from ..problem import Problem


class Frame(NamedTuple):
    problem: Problem  # B, or a pencil (B, C). Their parts are below 1.
    diagonal: Array  # log2 D, which takes its vectors to the caller's
