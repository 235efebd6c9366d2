"""Our time over that of SciPy, NumPy, PyTorch and python-flint. Prints Markdown tables.

python bench/speed.py [TABLE ...] [--largest N] [--chart FILE]
"""

import argparse
import importlib.util
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.linalg

from homotopy_eig import homotopy_eig, homotopy_eigvals, show_config
from timing import best_times, duration, gaussian, print_table

ORDERS = (2, 4, 8, 16, 32, 100, 300, 1000, 2000, 4000)
KINDS = {"complex": False, "real": True}
RATIOS = ["with certificates", "certify=False"]

Rows = Iterator[list[object]]
Curves = dict[str, dict[int, list[float]]]


def compare(peer: Callable[[Any], object], a: Any) -> tuple[float, list[float]]:
    """The peer's time, and ours over it with and without certificates."""
    ours = [partial(homotopy_eig, a, certify=certify) for certify in (True, False)]
    theirs, *times = best_times(partial(peer, a), *ours)
    return theirs, [time / theirs for time in times]


def cells(theirs: float, ratios: list[float]) -> list[str]:
    return [duration(theirs), *(f"{ratio:.2f}" for ratio in ratios)]


def general(orders: list[int], curves: Curves) -> Rows:
    yield ["kind", "n", "scipy.linalg.eig", *RATIOS]
    for kind, real in KINDS.items():
        for n in orders:
            theirs, ratios = compare(scipy.linalg.eig, gaussian((n, n), real))
            curves.setdefault(kind, {})[n] = ratios
            yield [kind, n, *cells(theirs, ratios)]


def values(orders: list[int], _: Curves) -> Rows:
    yield ["kind", "n", "scipy.linalg.eigvals", "homotopy_eigvals"]
    for kind, real in KINDS.items():
        for n in (n for n in orders if n >= 100):
            a = gaussian((n, n), real)
            theirs, ours = best_times(
                partial(scipy.linalg.eigvals, a), partial(homotopy_eigvals, a)
            )
            yield [kind, n, *cells(theirs, [ours / theirs])]


def stacks(_: list[int], __: Curves) -> Rows:
    yield ["100,000 matrices", "n", "numpy.linalg.eig", *RATIOS]
    for kind, real in KINDS.items():
        for n in 3, 4, 8:
            yield [kind, n, *cells(*compare(np.linalg.eig, gaussian((100_000, n, n), real)))]


def torch(orders: list[int], _: Curves) -> Rows:
    yield ["kind", "n", "torch.linalg.eig", *RATIOS]
    if importlib.util.find_spec("torch"):
        library = importlib.import_module("torch")
        for kind, real in KINDS.items():
            for n in (n for n in orders if n >= 100):
                a = gaussian((n, n), real)
                yield [
                    kind,
                    n,
                    *cells(*compare(lambda x: library.linalg.eig(library.tensor(x)), a)),
                ]


def flint(_: list[int], __: Curves) -> Rows:
    yield ["kind", "n", "acb_mat.eig at 53 bits", RATIOS[0]]
    if importlib.util.find_spec("flint"):
        balls = importlib.import_module("flint").acb_mat
        a = gaussian((100, 100), real=False)
        theirs, ratios = compare(lambda x: balls(x.tolist()).eig(right=True, nonstop=True), a)
        yield ["complex", 100, duration(theirs), f"{ratios[0]:.4f}"]


def applications(orders: list[int], _: Curves) -> Rows:
    yield ["matrix", "n", "certified", "rescued", "scipy.linalg.eig", *RATIOS]
    data = os.environ.get("HOMOTOPY_EIG_DATA")  # the outside matrices
    for path in sorted(Path(data).glob("corpus/app_*.npz")) if data else ():
        if len(a := np.load(path)["a"]) <= orders[-1]:
            result = homotopy_eig(a)
            proved = [result.certificate.certified.sum(), "yes" if result.info.rescued else "no"]
            name = path.stem.removeprefix("app_")
            yield [name, len(a), *proved, *cells(*compare(scipy.linalg.eig, a))]


def draw(curves: Curves, path: Path) -> None:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(figsize=(7.5, 4), layout="constrained")
    for k, (kind, curve) in enumerate(curves.items()):
        proved, plain = zip(*curve.values(), strict=True)
        axes.loglog(list(curve), proved, "o-", color=f"C{k}", label=kind)
        axes.loglog(list(curve), plain, ".--", color=f"C{k}")
    axes.axhline(1, color="black", linewidth=0.8)
    axes.set(xlabel="order n", ylabel="time over that of scipy.linalg.eig")
    axes.set_title("solid: with certificates; dashed: without", fontsize="medium")
    axes.set_yticks(ticks := [0.1, 0.2, 0.5, 1], labels=[f"{tick:g}" for tick in ticks])
    axes.minorticks_off()
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    every = general, values, stacks, torch, flint, applications
    tables = {table.__name__: table for table in every}
    parser = argparse.ArgumentParser(description="Our time over that of other libraries.")
    parser.add_argument("tables", nargs="*", help=f"of {', '.join(tables)}; the default is all")
    parser.add_argument("--largest", type=int, default=2000, help="the largest order")
    parser.add_argument("--chart", type=Path, help="draws the first table into this file")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(tables):
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    show_config()
    print()
    curves: Curves = {}
    for name in options.tables or tables:
        rows = tables[name]([n for n in ORDERS if n <= options.largest], curves)
        print_table(list(map(str, next(rows))), rows)
    if options.chart:
        draw(curves, options.chart)


if __name__ == "__main__":
    main()
