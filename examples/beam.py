"""The modes of a steel cantilever with a dashpot at its tip, in SI units, with proved damping.

python examples/beam.py [picture.png]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

from homotopy_eig import HalfPlane, homotopy_eigh, homotopy_polyeig

LENGTH, WIDTH, HEIGHT = 0.5, 0.03, 0.004  # m
YOUNG, DENSITY, DASHPOT = 210e9, 7850.0, 5.0  # Pa, kg/m³, N s/m
ELEMENTS, SHOWN = 20, 4


def beam():
    """K, C and M for the deflection and the slope at each free node of cubic elements."""
    h = LENGTH / ELEMENTS
    units = np.outer([1, h, 1, h], [1, h, 1, h])
    bending = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    inertia = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
    stiffness, damping, mass = np.zeros((3, 2 * ELEMENTS + 2, 2 * ELEMENTS + 2))
    for first in range(0, 2 * ELEMENTS, 2):
        nodes = slice(first, first + 4)
        stiffness[nodes, nodes] += YOUNG * WIDTH * HEIGHT**3 / (12 * h**3) * units * bending
        mass[nodes, nodes] += DENSITY * WIDTH * HEIGHT * h / 420 * units * inertia
    damping[-2, -2] = DASHPOT
    return stiffness[2:, 2:], damping[2:, 2:], mass[2:, 2:]


def main(picture):
    stiffness, damping, mass = beam()
    squares, _ = homotopy_eigh(stiffness, mass, subset_by_index=(0, SHOWN - 1))
    w, v = result = homotopy_polyeig(stiffness, damping, mass)
    proof = result.certificate
    print(f"{proof.count(HalfPlane()).least} of {len(w)} modes are proved to decay")

    _, (spectrum, shapes) = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
    upper = np.flatnonzero(w.imag > 0)
    upper = upper[np.argsort(abs(w[upper]))]
    hertz, ratio = abs(w) / (2 * np.pi), -w.real / abs(w)
    spectrum.loglog(hertz[upper], ratio[upper], ".", color="grey")
    print("undamped / Hz   damped / Hz   damping ratio   proved radius / (1/s)")
    for k, square in zip(upper, squares, strict=False):
        print(
            f"{np.sqrt(square) / (2 * np.pi):13.4f} {w[k].imag / (2 * np.pi):13.4f} "
            f"{ratio[k]:15.6f} {proof.eigenvalue_radius[k]:23.1e}"
        )
        place, shape = np.linspace(0, LENGTH, ELEMENTS + 1), np.append(0, v[::2, k] / v[-2, k])
        (line,) = shapes.plot(place, shape.real, label=f"{hertz[k]:.0f} Hz")
        shapes.plot(place, shape.imag, ":", color=line.get_color())
        spectrum.plot(hertz[k], ratio[k], "o", color=line.get_color())
    spectrum.set(xlabel="frequency / Hz", ylabel="damping ratio")
    shapes.set(xlabel="distance from the clamp / m", ylabel="deflection over the tip's")
    shapes.set_title("solid: in phase with the tip; dotted: a quarter period ahead", fontsize=9)
    shapes.legend(frameon=False, ncols=SHOWN, fontsize=8, loc="upper left")
    shapes.set_ylim(-1, 1.25)
    plt.savefig(picture, dpi=110)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "beam.png")
