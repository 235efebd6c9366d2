"""Sparse problems whose spectra are known in closed form, and the check of a result by them."""

import mpmath
import numpy as np
import scipy.sparse as sp

DIGITS = 50


def band(n, *row):
    return sp.diags_array(row, offsets=[-1, 0, 1], shape=(n, n), dtype=float).tocsr()


def cosines(numerators, denominator):
    return np.array([mpmath.cospi(mpmath.mpf(int(j)) / denominator) for j in numerators])


@mpmath.workdps(DIGITS)
def membrane(*sides, is_free=False):
    """K, M and the spectrum of linear elements."""
    parts = []
    for n in sides:
        ends = sp.diags_array(np.isin(np.arange(n), [0, n - 1]) * float(is_free))
        c = cosines(range(n), n - 1) if is_free else cosines(range(1, n + 1), n + 1)
        parts.append((band(n, -1, 2, -1) - ends, band(n, 1, 4, 1) - 2 * ends, (1 - c) / (2 + c)))
    (k, m, w), (stiffness, mass, z) = parts
    spectrum = np.sort(np.add.outer(w, z).ravel())
    return sp.kron(k, mass) + sp.kron(m, stiffness), sp.kron(m, mass), spectrum


@mpmath.workdps(DIGITS)
def lattice(*sides):
    """Its diagonal is zero."""
    w = np.add.outer(*(2 * cosines(range(1, n + 1), n + 1) for n in sides))
    return sp.kronsum(*(band(n, 1, 0, 1) for n in sides)), None, np.sort(w.ravel())


@mpmath.workdps(DIGITS)
def rings(*sizes):
    """The Laplacian of a graph in parts."""
    parts = [
        band(n, -1, 2, -1) - sp.eye_array(n, k=n - 1) - sp.eye_array(n, k=1 - n) for n in sizes
    ]
    w = np.concatenate([2 - 2 * cosines(range(0, 2 * n, 2), n) for n in sizes])
    return sp.block_diag(parts, "csr"), None, np.sort(w)


@mpmath.workdps(DIGITS)
def twisted_ring(n):
    """A quarter of a flux quantum goes through it."""
    hop = sp.eye_array(n, k=1) + 1j * sp.eye_array(n, k=1 - n)
    return hop + hop.conj().T, None, np.sort(2 * cosines(range(1, 4 * n, 4), 2 * n))


@mpmath.workdps(DIGITS)
def beads(n):
    """A string with mass at every other node only."""
    masses = sp.diags_array(np.arange(2 * n + 1) % 2.0)
    return band(2 * n + 1, -1, 2, -1), masses, 1 - cosines(range(1, n + 1), n + 1)


@mpmath.workdps(DIGITS)
def beam(n):
    """Finite differences, with a condition number of about n^4 / 6."""
    second = band(n, -1, 2, -1)
    return second @ second, None, (2 - 2 * cosines(range(1, n + 1), n + 1)) ** 2


def diagonal(entries):
    return sp.diags_array(np.array(entries, float)), None, np.sort(entries).astype(float)


def star(n):
    edges = sp.coo_array((np.ones(n - 1), (np.zeros(n - 1, int), np.arange(1, n))), shape=(n, n))
    laplacian = sp.diags_array(np.r_[n - 1.0, np.ones(n - 1)]) - edges - edges.T
    return laplacian, None, np.r_[0, np.ones(n - 2), n]


@mpmath.workdps(DIGITS)
def assert_holds(proof, spectrum, indices=None):
    """Each disc holds the eigenvalue of its index, and only a simple one is certified."""
    if indices is not None:
        assert proof.indices.tolist() == list(indices)
    assert len(set(proof.indices.tolist()) - {-1}) == len(proof.indices)
    for k, index in enumerate(proof.indices):
        centre = mpmath.mpmathify(proof.eigenvalues[k].item())
        radius = float(proof.eigenvalue_radius[k])
        assert abs(mpmath.mpf(spectrum[index]) - centre) <= radius + mpmath.mpf(10) ** (5 - DIGITS)
        near = spectrum[max(index - 1, 0) : index + 2]
        assert (
            not proof.certified[k] or sum(abs(mpmath.mpf(x) - centre) <= radius for x in near) == 1
        )
