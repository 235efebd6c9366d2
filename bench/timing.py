"""What the benchmarks share: timing of rivals in one run, and Markdown tables."""

import time
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

# OpenBLAS's idle threads spin for about this long, and would slow the next rival.
SETTLE_SECONDS = 0.12
ROUNDS = 3


def best_times(*calls: Callable[[], object], seconds: float = 0.3) -> list[float]:
    """The least time of each call. They take turns, each for about `seconds` in all.

    A call that takes more than ten times as long runs once.
    """
    best = [np.inf] * len(calls)
    for turn in range(ROUNDS):
        for k, call in enumerate(calls):
            if turn > 0 and best[k] > 10 * seconds:
                continue
            time.sleep(SETTLE_SECONDS)
            end = time.perf_counter() + seconds / ROUNDS
            while (start := time.perf_counter()) < end:
                call()
                best[k] = min(best[k], time.perf_counter() - start)
    return best


def gaussian(shape: tuple[int, ...], real: bool, seed: int = 0) -> NDArray[np.inexact]:
    rng = np.random.default_rng(seed)
    a = rng.standard_normal(shape)
    return a if real else a + 1j * rng.standard_normal(shape)


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= 0.9995 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-6:.3g} µs"


def print_table(header: list[str], rows: Iterable[Iterable[object]]) -> None:
    """Prints each row as soon as it is measured."""
    print("| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
