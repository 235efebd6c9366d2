"""A long hunt for false certificates: python tests/soundness.py [--count N] [--first SEED].

Each seed gives a matrix or pencil at the edge of what can be proved, and a way to get its
certificate. Every field is checked against exact arithmetic. The exit status is 1 after any fault.
"""

import argparse
import collections
import sys
import traceback
import warnings

import numpy as np
import scipy.linalg

import ways
from planted import plant, plant_definite
from roots import UndecidedError

SMALL_ORDERS = [1, 2, 2, 3, 3, 4, 4, 5, 6, 8, 10, 13]
PLANTED_ORDERS = [(14, 65), (65, 101), (65, 101), (101, 128), (128, 133)]
SMALL_WAYS = (
    [ways.solved_matrix] * 5
    + [ways.solved_pencil] * 3
    + [ways.definite_pencil, ways.subset, ways.product, ways.massless, ways.polynomial]
    + [ways.spoiled_pairs, ways.uncertain_entries, ways.given_pencil]
)
PLANTED_WAYS = [ways.solved_planted] * 4 + [
    ways.given_planted,
    ways.uncertain_planted,
    ways.exact_planted,
]


def take(way, rng, problem, backend):
    """A certificate that falls short of its goal must be as true as any other."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", scipy.linalg.LinAlgWarning)
        return way(rng, problem, backend)


def small_trial(seed, backend="auto"):
    rng = np.random.default_rng(seed)
    a = ways.draw(rng, int(rng.choice(SMALL_ORDERS)), rng.random() < 0.3)
    return take(rng.choice(SMALL_WAYS), rng, a, backend)


def planted_trial(seed, backend="auto", orders=PLANTED_ORDERS):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(*rng.choice(orders)))
    is_complex, is_pencil, is_reducible = rng.random(3) < [0.3, 0.3, 0.5]
    if rng.random() < 0.2:
        return take(
            ways.definite_planted, rng, plant_definite(rng, n, is_complex, is_pencil), backend
        )
    problem = plant(rng, n, is_complex, is_pencil, is_reducible)
    return take(rng.choice(PLANTED_WAYS), rng, problem, backend)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--backend", default="auto")
    parser.add_argument(
        "--planted",
        type=int,
        default=50,
        metavar="K",
        help="every K-th seed gives a large planted problem: 1 for all, 0 for none",
    )
    options = parser.parse_args()
    warnings.simplefilter("error")
    tally = collections.Counter(faults=0)
    for seed in range(options.first, options.first + options.count):
        trial = planted_trial if options.planted and seed % options.planted == 0 else small_trial
        try:
            certified = trial(seed, options.backend).certified
        except UndecidedError as error:
            tally["skipped"] += 1
            print(f"{trial.__name__}({seed}): skipped, no truth for {error}", flush=True)
        except Exception:
            tally["faults"] += 1
            print(f"{trial.__name__}({seed}):", traceback.format_exc(limit=-2), flush=True)
        else:
            kind = "all" if certified.all() else "some" if certified.any() else "no"
            tally[f"with {kind} pairs certified"] += 1
    print(
        f"{options.count} problems:", ", ".join(f"{n} {what}" for what, n in sorted(tally.items()))
    )
    return tally["faults"] > 0


if __name__ == "__main__":
    sys.exit(main())
