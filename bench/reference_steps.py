"""The part of reference.py that counts steps."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.integrate import trapezoid

from homotopy_eig import homotopy_eig, reference
from timing import print_table

PROVED_RANGE = 434, 1077
PATHS_BY_ORDER = {2: 100, 3: 100, 4: 100, 6: 60, 8: 40, 12: 12, 16: 8}
JORDAN_ORDER, JORDAN_PATHS = 4, 16
SIGMAS = [1, 0.3, 0.1, 0.03, 0.01, 0.003]
NODES = 80  # of the quadrature: as many spaced evenly in steps, and as many in tau


class Sample(NamedTuple):
    """One path of each matrix."""

    steps: NDArray[np.float64]
    integral: NDArray[np.float64]
    fast_steps: NDArray[np.float64]


def noise(rng: Generator, n: int, sigma: float) -> NDArray[np.complex128]:
    """The paper's N(0, sigma^2)."""
    return sigma * (rng.standard_normal((n, n)) + 1j * rng.standard_normal((n, n))) / np.sqrt(2)


def jordan(n: int) -> NDArray[np.float64]:
    return np.eye(n, k=1) / np.sqrt(n - 1)


def perturbed_jordan(rng: Generator, sigma: float) -> NDArray[np.complex128]:
    """The smoothed analysis truncates the noise at the norm sqrt(2) n."""
    n = JORDAN_ORDER
    while np.linalg.norm(g := noise(rng, n, sigma)) > np.sqrt(2) * n:
        pass
    return jordan(n) + g


def integral(a: NDArray[np.complex128], path: reference.Path) -> float:
    """alpha times the integral of mu^2, by LAPACK. The record only picks nodes and the branch."""
    n, even = len(a), np.linspace(0, 1, NODES)
    nodes = np.union1d((even * (len(path.tau) - 1)).astype(int), np.searchsorted(path.tau, even))
    t, m = path.t[nodes, None, None], reference.start_matrix(n)
    q = t * a + (1 - t) * m / np.linalg.norm(m)
    w, v = np.linalg.eig(q)
    own = np.arange(len(q)), abs(w - path.eigenvalues[nodes, None]).argmin(axis=1)
    basis = np.linalg.qr(v.swapaxes(1, 2)[own][..., None], mode="complete")[0][..., 1:]
    restricted = basis.conj().swapaxes(1, 2) @ (q @ basis - w[own][:, None, None] * basis)
    mu = np.linalg.norm(q, axis=(1, 2)) / np.linalg.svd(restricted, compute_uv=False)[:, -1]
    return path.angle * trapezoid(mu**2, path.tau[nodes])


def sample(rng: Generator, matrices: Iterable[NDArray[np.complex128]]) -> Sample:
    rows = []
    for a in matrices:
        found = reference.single_eigenpair(a, rng, record=10)
        fast = homotopy_eig(a, method="homotopy").info.steps / len(a)
        rows.append((found.steps, integral(a, found.path), fast))
    return Sample(*np.transpose(rows))


def report(axes: Axes, name: str, samples: dict[float, Sample], power: int, rate: str) -> None:
    """The paper names no constant, so its rate is drawn through the first mean."""
    x = np.array(list(samples), dtype=float)
    mean, fast = (np.array([each[k].mean() for each in samples.values()]) for k in (0, 2))
    error = [each.steps.std(ddof=1) / np.sqrt(len(each.steps)) for each in samples.values()]
    bound = mean[0] * (x / x[0]) ** power
    print_table(
        [name, "paths", "mean steps", f"{rate} from the first", "steps / α∫μ²dτ", "fast homotopy"],  # noqa: RUF001
        (
            [
                f"{x[k]:g}",
                len(s.steps),
                f"{mean[k]:,.0f} ± {error[k]:,.0f}",
                f"{bound[k]:.1e}",
                f"{min(s.steps / s.integral):.0f} to {max(s.steps / s.integral):.0f}",
                f"{fast[k]:.1f}",
            ]
            for k, s in enumerate(samples.values())
        ),
    )
    slope = np.polyfit(np.log(x), np.log(mean), 1)[0]
    print(f"The mean grows like {name}^{slope:.1f}.\n")
    axes.plot(x, bound, "--", color="grey", label=f"the paper's rate, {rate}")
    axes.errorbar(x, mean, error, fmt="o-", label=f"the paper's algorithm (slope {slope:.1f})")
    axes.plot(x[fast > 0], fast[fast > 0], "s-", label="the fast homotopy")
    axes.set(xscale="log", yscale="log", xlabel=name, ylabel="mean steps of a path")


def steps(rng: Generator, by_order: Axes, by_sigma: Axes, ratios: Axes) -> bool:
    orders = {
        n: sample(rng, (noise(rng, n, 1) for _ in range(paths)))
        for n, paths in PATHS_BY_ORDER.items()
    }
    report(by_order, "n", orders, 5, "n⁵")
    by_order.set_title("Gaussian matrices")
    by_order.set_xticks(list(orders), map(str, orders))
    by_order.set_xticks([], minor=True)
    sigmas = {
        sigma: sample(rng, (perturbed_jordan(rng, sigma) for _ in range(JORDAN_PATHS)))
        for sigma in SIGMAS
    }
    report(by_sigma, "σ", sigmas, -2, "n⁵/σ²")  # noqa: RUF001
    by_sigma.set_title(f"Jordan block of order {JORDAN_ORDER} plus noise")

    holds = True
    for label, samples, colour in ("Gaussian", orders, "C0"), ("Jordan", sigmas, "C2"):
        taken, integrals, _ = np.hstack(list(samples.values()))
        ratio = taken / integrals
        ratios.semilogx(taken, ratio, ".", color=colour, markersize=3, label=label)
        holds &= bool(PROVED_RANGE[0] <= ratio.min() and ratio.max() <= PROVED_RANGE[1])
    ratios.axhspan(*PROVED_RANGE, color="0.92", zorder=0, label="the proved range")
    ratios.set(title="Every path", xlabel="steps", ylabel=r"steps / $\alpha\int\mu^2 d\tau$")
    ratios.set_ylim(0, 1500)
    return holds
