"""The bands of the kagome lattice, without and with a spin-orbit coupling too weak to see.

python examples/bands.py [picture.png]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

from homotopy_eig import plot, track

# From site 0 to 1, from 1 to 2 and from 2 to 0, in lattice constants.
BONDS = np.array([[1, 0], [-0.5, np.sqrt(3) / 2], [-0.5, -np.sqrt(3) / 2]]) / 2
# A straight line through the Brillouin zone, from the middle of an edge to that of another.
PLACES = {"M": -2 * np.pi, "K": -4 * np.pi / 3, "Γ": 0, "K'": 4 * np.pi / 3, "M'": 2 * np.pi}


def hamiltonian(k, coupling):
    """At the wave vector (k, 0), for one spin and a hopping energy of 1."""
    hops = -2 * (1 + 1j * coupling) * np.cos(BONDS @ [k, 0])
    forward = np.roll(np.diag(hops), 1, axis=1)
    return forward + forward.conj().T


def main(picture):
    k = np.linspace(-2 * np.pi, 2 * np.pi, 60)  # no sample is at K or at the zone's centre
    _, axes = plt.subplots(1, 2, figsize=(9, 4), sharey=True, layout="constrained")
    for ax, coupling in zip(axes, (0, 1e-6), strict=True):
        result = track(lambda k, coupling=coupling: hamiltonian(k, coupling), k)
        print(f"coupling {coupling}: {result}")
        for event in result.events:
            print(f"  {event.kind} of {event.branches} at k = {event.t / np.pi:.4f} pi")
        plot.branches(result, ax)
        ax.set_xticks(list(PLACES.values()), list(PLACES))
        ax.set(xlabel=f"spin-orbit coupling {coupling}", ylabel="")
    axes[0].set_ylabel("energy / hopping")
    plt.savefig(picture, dpi=120)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "bands.png")
