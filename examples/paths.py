"""The homotopy's paths for a random matrix.

python examples/paths.py [picture.png]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

from homotopy_eig import plot


def main(picture):
    _, ax = plt.subplots(figsize=(5.6, 5.6), layout="constrained")
    plot.paths(np.random.default_rng(0).standard_normal((60, 60)), ax)
    plt.savefig(picture, dpi=120)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "paths.png")
