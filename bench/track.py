"""`track` beside scipy.linalg.eig at each sample: the time, and how often a guessed match is wrong.

python bench/track.py [time] [matching]
"""

import sys

import numpy as np
import scipy.linalg
from scipy.optimize import linear_sum_assignment

from homotopy_eig import track
from timing import best_times, duration, gaussian, print_table

KINDS = "real", "complex", "symmetric", "Hermitian"
ORDER, SAMPLES = 100, 200
SMALL_ORDER, COARSE_SAMPLES, FAMILIES = 8, 6, 25


def smooth_family(kind, n, t, seed=0):
    """A cos t + B sin t, for Gaussian A and B."""
    pair = gaussian((2, n, n), real=kind in ("real", "symmetric"), seed=seed)
    if kind in ("symmetric", "Hermitian"):
        pair = pair + pair.conj().swapaxes(1, 2)
    return np.cos(t)[:, None, None] * pair[0] + np.sin(t)[:, None, None] * pair[1]


def time_row(kind, end):
    stack = smooth_family(kind, ORDER, np.linspace(0, end, SAMPLES))
    results = []
    ours, theirs = best_times(
        lambda: results.append(track(stack)), lambda: [scipy.linalg.eig(a) for a in stack]
    )
    certified, events = f"{results[0].certified.mean():.2%}", len(results[0].events)
    times = duration(ours), duration(theirs), f"{ours / theirs:.2f}"
    return kind, f"0 to {end:.3g}", *times, certified, events


def by_distance(w0, v0, w1, v1):
    return linear_sum_assignment(abs(w0[:, None] - w1))[1]


def by_overlap(w0, v0, w1, v1):
    return linear_sum_assignment(abs(v0.conj().T @ v1), maximize=True)[1]


def reference_ends(first, last, start):
    """Where the values `start` end, by LAPACK and steps in which none moves a tenth of its gap.

    Values that still do so in a step of 1e-9 meet there, and end as NaN.
    """
    w, lost, s, step = start, np.zeros(len(start), dtype=bool), 0.0, 1e-3
    while s < 1:
        reached = min(s + step, 1)
        new = np.linalg.eigvals(first + reached * (last - first))
        new = new[by_distance(w, None, new, None)]
        gap = np.sort(abs(w[:, None] - w), axis=1)[:, 1]
        unclear = abs(new - w) > gap / 10
        if unclear.any() and step > 1e-9:
            step /= 4
        else:
            w, lost, s, step = new, lost | unclear, reached, min(2 * step, 1e-3)
    return np.where(lost, np.nan, w)


def matching_row(kind):
    total = certified = disagreements = 0
    wrong = {by_distance: 0, by_overlap: 0}
    for seed in range(FAMILIES):
        stack = smooth_family(kind, SMALL_ORDER, np.linspace(0, np.pi, COARSE_SAMPLES), seed)
        result = track(stack)
        w, v = result.eigenvalues, result.eigenvectors
        for k, proved in enumerate(result.certified):
            total, certified = total + len(proved), certified + proved.sum()
            ends = reference_ends(stack[k], stack[k + 1], w[k])
            disagreements += (proved & ~(abs(ends - w[k + 1]) < 1e-8)).sum()
            for guess in wrong:
                order = guess(w[k], v[k], w[k + 1], v[k + 1])
                wrong[guess] += (proved & (abs(ends - w[k + 1, order]) > 1e-8)).sum()
    rates = (f"{count} ({count / certified:.1%})" for count in wrong.values())
    return kind, total, certified, disagreements, *rates


def main(parts):
    if "time" in parts:
        header = ["family", "t", "track", "SciPy", "ratio", "certified", "events"]
        print_table(header, (time_row(kind, end) for end in (1, 2 * np.pi) for kind in KINDS))
    if "matching" in parts:
        header = ["family", "branch segments", "certified", "track wrong"]
        header += ["wrong by distance", "wrong by overlap"]
        print_table(header, map(matching_row, KINDS))


if __name__ == "__main__":
    main(sys.argv[1:] or ["time", "matching"])
