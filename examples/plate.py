"""The modes of a free square steel plate, with proof that none is missing.

Three modes are rigid motions, and many others come in pairs.

python examples/plate.py [picture.png]
"""

import sys

import numpy as np
import scipy.sparse as sp
from numpy.polynomial import Polynomial

from homotopy_eig import homotopy_eigsh

SIDE, THICKNESS = 0.3, 0.002  # m
YOUNG, POISSON, DENSITY = 210e9, 0.3, 7850.0  # Pa, 1, kg/m³
RIGIDITY = YOUNG * THICKNESS**3 / (12 * (1 - POISSON**2))
ELEMENTS, RIGID, SHOWN = 40, 3, 12


def along_a_side(first, second, elements):
    """The integrals of products of these derivatives of the cubic shape functions."""
    h = SIDE / elements
    shapes = [
        Polynomial(c) for c in ([1, 0, -3, 2], [0, h, -2 * h, h], [0, 0, 3, -2], [0, 0, -h, h])
    ]
    element = [[(p.deriv(first) * q.deriv(second)).integ()(1) for q in shapes] for p in shapes]
    whole = np.zeros((2 * elements + 2, 2 * elements + 2))
    for start in range(0, 2 * elements, 2):
        whole[start : start + 4, start : start + 4] += element
    return sp.csr_array(whole * h ** (1 - first - second))


def plate(elements=ELEMENTS):
    """K and M of Kirchhoff's plate, with bicubic elements."""
    mass, slope, bending, mixed = (
        along_a_side(*orders, elements) for orders in ((0, 0), (1, 1), (2, 2), (2, 0))
    )
    stiffness = sp.kron(bending, mass) + sp.kron(mass, bending)
    stiffness += POISSON * (sp.kron(mixed, mixed.T) + sp.kron(mixed.T, mixed))
    stiffness += 2 * (1 - POISSON) * sp.kron(slope, slope)
    return RIGIDITY * stiffness, DENSITY * THICKNESS * sp.kron(mass, mass)


def main(picture):
    import matplotlib.pyplot as plt

    stiffness, mass = plate()
    w, v = result = homotopy_eigsh(stiffness, k=RIGID + SHOWN, M=mass, sigma=0)
    proof, hertz = result.certificate, np.sqrt(abs(w)) / (2 * np.pi)
    print(
        f"{len(v)} unknowns\nindex   frequency / Hz   proved radius of w / (1/s²)   proved simple"
    )
    for k, radius in enumerate(proof.eigenvalue_radius):
        print(f"{proof.indices[k]:5} {hertz[k]:16.4f} {radius:29.1e}   {proof.certified[k]}")

    figure, grid = plt.subplots(2, SHOWN // 2, figsize=(9, 3.7), layout="constrained")
    figure.suptitle(f"A free plate: no mode below {hertz[-1]:.0f} Hz is missing", fontsize=11)
    for k, axes in enumerate(grid.flat, RIGID):
        deflection = v[:, k].reshape(2 * ELEMENTS + 2, -1)[::2, ::2]
        deflection = deflection / abs(deflection).max()
        axes.contourf(deflection, np.linspace(-1, 1, 42), cmap="RdBu")
        axes.contour(deflection, [0], colors="black", linewidths=0.8)
        axes.set_title(f"mode {proof.indices[k]}: {hertz[k]:.1f} Hz", fontsize=8)
        axes.set(aspect="equal", xticks=[], yticks=[])
    plt.savefig(picture, dpi=110)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "plate.png")
