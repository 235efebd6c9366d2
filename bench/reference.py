"""Sets the paper's algorithms beside its theorems, and draws the figures of docs/reference.md.

`python bench/reference.py` runs all parts; names such as `speed` choose some. Only that part
depends on the machine's load. The exit status is 1 if a measurement breaks a bound of the paper.
"""

import argparse
from pathlib import Path

import flint
import numpy as np
from matplotlib.figure import Figure

from homotopy_eig import homotopy_eig, reference, refine
from reference_condition import condition, newton
from reference_steps import steps
from timing import best_times, duration, gaussian, print_table

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
FIGURES = {"steps": (steps, 3), "condition": (condition, 2), "newton": (newton, 1)}  # with panels


def speed() -> None:
    small, large = gaussian((4, 4), real=False), gaussian((100, 100), real=False)
    balls = flint.acb_mat(large.tolist())
    paths = best_times(
        lambda: reference.single_eigenpair(small, backend="native"),
        lambda: reference.single_eigenpair(small, backend="python"),
    )
    with flint.ctx.workdps(50):
        digits = best_times(
            lambda: refine(large, *homotopy_eig(large), digits=50), lambda: balls.eig(right=True)
        )
    rows = [
        ("one path in C++, n = 4", "the same in Python", paths),
        ("`homotopy_eig` and `refine`, n = 100, 50 digits", "`acb_mat.eig`", digits),
    ]
    print_table(
        ["task", "time", "peer", "its time", "speed-up"],
        ([task, duration(t), peer, duration(s), f"{s / t:.1f}"] for task, peer, (t, s) in rows),
    )


def draw(name: str) -> bool:
    measure, panels = FIGURES[name]
    figure = Figure(figsize=(4 * panels + 0.6, 3.8), layout="constrained")
    holds = measure(np.random.default_rng(0), *figure.subplots(1, panels, squeeze=False)[0])
    for axes in figure.axes:
        axes.legend(frameon=False, fontsize="small")
        axes.spines[["top", "right"]].set_visible(False)
    IMAGES.mkdir(exist_ok=True)
    figure.savefig(IMAGES / f"reference-{name}.png", dpi=110)
    return holds


def main() -> None:
    known = [*FIGURES, "speed"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(known))
    parts = parser.parse_args().parts or known
    if not set(parts) <= set(known):
        parser.error(f"the parts are {', '.join(known)}")
    broken = [name for name in FIGURES if name in parts and not draw(name)]
    if "speed" in parts:
        speed()
    if broken:
        raise SystemExit(f"a bound fails in: {', '.join(broken)}")


if __name__ == "__main__":
    main()
