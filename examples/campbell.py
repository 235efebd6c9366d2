"""The Campbell diagram of a rigid rotor in two bearings: its whirl frequencies against its speed.

python examples/campbell.py [picture.png]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import linear_sum_assignment

from homotopy_eig import plot, track

MASS, DIAMETRAL_INERTIA, POLAR_INERTIA = 120.0, 2.8, 0.6  # kg, kg m², kg m²
# Distance from the centre of mass in m, stiffness along x and y in N/m, and damping in N s/m.
BEARINGS = [(-0.25, 1.00e6, 1.40e6, 5.0), (0.25, 1.02e6, 1.42e6, 5.0)]


def state_matrix(rpm):
    """M q'' + (C + speed G) q' + K q = 0, in first order, for q = (x, its slope, y, its slope)."""
    stiffness, damping = np.zeros((4, 4)), np.zeros((4, 4))
    for place, kx, ky, c in BEARINGS:
        lever = np.outer([1, place], [1, place])
        stiffness += np.kron(np.diag([kx, ky]), lever)
        damping += np.kron(np.diag([c, c]), lever)
    gyroscopic = np.kron([[0, 1], [-1, 0]], np.diag([0, POLAR_INERTIA]))
    mass = np.array([MASS, DIAMETRAL_INERTIA] * 2)[:, None]
    speed = rpm * np.pi / 30
    forces = np.hstack([stiffness, damping + speed * gyroscopic])
    return np.vstack([np.eye(4, 8, 4), -forces / mass])


def main(picture):
    rpm = np.linspace(0, 16000, 21)
    result = track(lambda rpm: state_matrix(rpm) / (2 * np.pi), rpm)  # eigenvalues in Hz
    print(result)

    # Whether a guess by eigenvector overlap (the modal assurance criterion) keeps to the branches.
    v = result.eigenvectors
    for k in range(len(v) - 1):
        guess = linear_sum_assignment(abs(v[k].conj().T @ v[k + 1]), maximize=True)[1]
        if (guess != np.arange(8)).any():
            print(f"overlap swaps branches from {result.t[k]:.0f} to {result.t[k + 1]:.0f} rpm")

    ax = plot.branches(result, part="imag")
    ax.plot(rpm, rpm / 60, "--", color="grey", linewidth=1, label="once a revolution")
    ax.set(xlabel="speed / rpm", ylabel="whirl frequency / Hz", ylim=(15, 45))
    ax.legend(frameon=False)
    plt.savefig(picture, dpi=120)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "campbell.png")
