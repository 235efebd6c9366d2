"""LAPACK's eigenvalues of Grcar's matrix, beside the proved ones.

python examples/grcar.py [picture.png]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import scipy.linalg

from homotopy_eig import homotopy_eig


def main(picture: str, n: int = 200) -> None:
    a = sum(np.eye(n, k=-k) for k in range(4)) - np.eye(n, k=1)
    proof = homotopy_eig(a, rtol=1e-15).certificate
    spectra = {
        "LAPACK": scipy.linalg.eigvals(a),
        f"proved to within {proof.eigenvalue_radius.max():.0e}": proof.eigenvalues,
    }
    _, axes = plt.subplots(1, 2, figsize=(6.4, 4), sharex=True, sharey=True, layout="constrained")
    for ax, colour, (title, w) in zip(axes, ["C3", "C0"], spectra.items(), strict=True):
        ax.plot(w.real, w.imag, ".", color=colour, markersize=3)
        ax.set(title=title, xlabel="real part")
    axes[0].set(ylabel="imaginary part")
    plt.savefig(picture, dpi=110)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "grcar.png")
