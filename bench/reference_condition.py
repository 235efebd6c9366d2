"""The parts of reference.py on the condition number and on Newton's method."""

import numpy as np
from matplotlib.axes import Axes
from numpy.random import Generator

from homotopy_eig import reference
from reference_steps import jordan, noise
from timing import print_table

ORDERS, MATRICES = [2, 4, 8, 16, 32], 200
GRID_ORDERS = [2, 3, 4, 5, 9, 10, 16, 17, 36, 37, 64, 65, 100]
ROUNDING = 1e-15  # times mu, the distance at which doubles stop the convergence


def condition(rng: Generator, means: Axes, grid: Axes) -> bool:
    """All is multiplied by sigma^2, so that one bound serves every centre."""

    def mean(n: int, centre: float, sigma: float) -> float:
        matrices = (centre * jordan(n) + noise(rng, n, sigma) for _ in range(MATRICES))
        ratios = [reference.mean_square_condition_number(q) / np.linalg.norm(q) for q in matrices]
        return float(sigma**2 * np.mean(np.square(ratios)))

    bound = np.e * np.array(ORDERS) / 2
    columns = {
        "centre 0": [mean(n, 0, 1) for n in ORDERS],
        "Jordan block, σ = 0.01": [mean(n, 1, 0.01) for n in ORDERS],  # noqa: RUF001
    }
    table = zip(ORDERS, *columns.values(), bound, strict=True)
    print_table(["n", *columns, "e n / 2"], ([f"{x:.3g}" for x in row] for row in table))
    means.loglog(ORDERS, bound, "--", color="grey", label="the paper's bound, e n / 2")
    for label, column in columns.items():
        means.loglog(ORDERS, column, "o-", label=label)
    means.set_xticks(ORDERS, map(str, ORDERS))
    means.set_xticks([], minor=True)
    means.set(xlabel="n", ylabel=r"$\sigma^2$ times the mean of $\mu_{av}^2 / \|Q\|_F^2$")
    means.set_title(f"Means of {MATRICES} Gaussian matrices")

    mu = np.array([reference.max_condition_number(reference.start_matrix(n)) for n in GRID_ORDERS])
    print_table(["n", *map(str, GRID_ORDERS)], [["μ(Dₙ) / n", *(mu / GRID_ORDERS).round(2)]])
    grid.plot(GRID_ORDERS, np.array(GRID_ORDERS) / np.sqrt(6), "--", color="grey", label="n / √6")
    grid.plot(GRID_ORDERS, mu, "o", label="$\\mu(D_n)$")
    grid.set(title="The start matrix", xlabel="n", ylabel="condition number")
    return all((column <= bound).all() for column in columns.values())


def newton(rng: Generator, axes: Axes, n: int = 8, starts: int = 200) -> bool:
    """From random points of the proved basin, which have mu times their distance up to 0.2."""
    runs = []
    for _ in range(starts):
        a = noise(rng, n, 1)
        values, vectors = np.linalg.eig(a)
        true = a, values[0], vectors[:, 0]
        mu, turn = reference.condition_number(*true), rng.uniform(0, np.pi / 2)
        d = 0.2 / mu * (rng.random() if runs else 1)
        aside = np.linalg.qr(np.column_stack([vectors[:, 0], noise(rng, n, 1)[0]]))[0][:, 1]
        w = values[0] + np.linalg.norm(a) * d * np.cos(turn)
        v = vectors[:, 0] + np.tan(d * np.sin(turn)) * aside
        run = []
        for _ in range(5):
            d = reference.dist((a, w, v), true)
            run.append(mu * d if d > 10 * ROUNDING * mu else np.nan)
            w, v = reference.newton_step(a, w, v)
        runs.append(run)
    before, after = np.array(runs)[:, :-1].ravel(), np.array(runs)[:, 1:].ravel()
    factor = np.nanmax(after / before**2)
    print(f"A Newton step takes μd to at most {factor:.2f} (μd)², from {starts} starts.\n")
    ends = np.array([np.nanmin(before[after > 0]), 0.2])
    axes.loglog(ends, 1.32 * ends**2, "--", color="grey", label="the proved bound, 1.32 (μd)²")
    axes.loglog(before, after, ".", markersize=3, label=f"steps at n = {n}")
    axes.set(title="Newton's method", xlabel="μd before a step", ylabel="μd after it")
    return bool(factor <= 1.32)
