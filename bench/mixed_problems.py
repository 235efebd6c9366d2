"""Seeded eigenvalue problems as applications make them. `draw` gives the one of a seed."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.linalg
from numpy.random import Generator
from numpy.typing import NDArray

Matrix = NDArray[np.inexact]
Pencil = tuple[Matrix, Matrix]
LEAST_ORDER, GREATEST_ORDER = 2, 300


class Problem(NamedTuple):
    kind: str
    a: Matrix
    b: Matrix | None = None


def _complex(rng: Generator, *shape: int) -> Matrix:
    return rng.standard_normal(shape) + 1j * rng.standard_normal(shape)


def _tridiagonal(below: Matrix, diagonal: Matrix, above: Matrix) -> Matrix:
    return np.diag(below, -1) + np.diag(diagonal) + np.diag(above, 1)


def _laplacian(weights: Matrix) -> Matrix:
    return np.diag(weights.sum(axis=1)) - weights


def _edges(rng: Generator, n: int, degree: float) -> Matrix:
    return (rng.random((n, n)) < degree / n) * (1 - np.eye(n))


def _stiffness(rng: Generator, n: int, grounded: bool = True) -> Matrix:
    """Of a chain of springs."""
    springs = np.diag(rng.uniform(0.5, 2, n - 1), 1)
    k = _laplacian(springs + springs.T)
    k[0, 0] += grounded
    return k


def _first_order(k: Matrix, c: Matrix) -> Matrix:
    return np.block([[np.zeros_like(k), np.eye(len(k))], [-k, -c]])


def plain_real(rng: Generator, n: int) -> Matrix:
    return rng.standard_normal((n, n))


def plain_complex(rng: Generator, n: int) -> Matrix:
    return _complex(rng, n, n)


def plain_pencil(rng: Generator, n: int) -> Pencil:
    return plain_real(rng, n), plain_real(rng, n)


def control_feedback(rng: Generator, n: int) -> Matrix:
    """A stable plant under feedback through a few inputs."""
    inputs = int(rng.integers(1, 4))
    gain = rng.standard_normal((n, inputs)) @ rng.standard_normal((inputs, n))
    return (plain_real(rng, n) - gain) / np.sqrt(n) - np.eye(n)


def control_companion(rng: Generator, n: int) -> Matrix:
    """Of an autoregressive model whose coefficients decay."""
    return scipy.linalg.companion(np.r_[1, rng.standard_normal(n) / np.arange(1, n + 1)])


def control_cascade(rng: Generator, n: int) -> Matrix:
    """Each stage drives the next. Stages of order 1 are equal lags, and so defective."""
    a, start = np.eye(n, k=-1), 0
    while start < n:
        k = min(int(rng.integers(1, 6)), n - start)
        stage = slice(start, start + k)
        a[stage, stage] = plain_real(rng, k) * (k > 1) - 2 * np.eye(k)
        start += k
    return a


def control_hamiltonian(rng: Generator, n: int) -> Matrix:
    """Of the Riccati equation of a regulator."""
    m = n // 2
    a, (b, c) = plain_real(rng, m) / np.sqrt(m), rng.standard_normal((2, m, m // 4 + 1))
    return np.block([[a, -b @ b.T], [-c @ c.T, -a.T]])


def control_descriptor(rng: Generator, n: int) -> Pencil:
    """Some equations are algebraic, and their values infinite."""
    return plain_real(rng, n), np.diag(1.0 * (np.arange(n) % 4 != 1))


def mechanics_damped(rng: Generator, n: int) -> Matrix:
    k = _stiffness(rng, n // 2)
    return _first_order(k, 0.01 * k + np.diag(rng.uniform(0, 0.2, len(k))))


def mechanics_free(rng: Generator, n: int) -> Matrix:
    """The rigid motion is a defective value 0."""
    k = _stiffness(rng, n // 2, grounded=False)
    return _first_order(k, 0.02 * k)


def mechanics_modes(rng: Generator, n: int) -> Pencil:
    """Stiffness, and the consistent mass of linear elements."""
    mass = 10 ** rng.uniform(-1, 1, n)
    return _stiffness(rng, n), _tridiagonal(mass[1:], 2 * (mass + np.r_[mass[1:], 0]), mass[1:])


def markov_dense(rng: Generator, n: int) -> Matrix:
    return rng.dirichlet(np.full(n, 0.5), n)


def markov_queue(rng: Generator, n: int) -> Matrix:
    """The generator of a queue with a few servers."""
    service = np.minimum(np.arange(1.0, n), rng.integers(1, 5))
    arrivals = np.full(n - 1, rng.uniform(0.3, 1) * service[-1])
    return -_laplacian(_tridiagonal(service, np.zeros(n), arrivals))


def markov_absorbing(rng: Generator, n: int) -> Matrix:
    weights = _edges(rng, n, 4) * rng.random((n, n))
    weights[rng.random(n) < 0.1] = 0
    weights += np.diag(rng.uniform(0.1, 1, n))
    return weights / weights.sum(axis=1, keepdims=True)


def graph_directed(rng: Generator, n: int) -> Matrix:
    """So sparse that it is reducible, with a defective value 0."""
    return _edges(rng, n, rng.uniform(1, 4))


def graph_laplacian(rng: Generator, n: int) -> Matrix:
    edges = np.triu(_edges(rng, n, rng.uniform(2, 8)))
    return _laplacian(edges + edges.T)


def graph_pagerank(rng: Generator, n: int) -> Matrix:
    links = _edges(rng, n, rng.uniform(2, 8))
    links[~links.any(axis=1)] = 1
    return 0.85 * links / links.sum(axis=1, keepdims=True) + 0.15 / n


def population_leslie(rng: Generator, n: int) -> Matrix:
    """The youngest and the oldest do not breed."""
    a = np.diag(rng.uniform(0.7, 0.99, n - 1), -1)
    first, last = n // 6, int(np.ceil(n * rng.uniform(0.5, 1)))
    a[0, first:last] = rng.uniform(0, 2, last - first)
    return a


def population_community(rng: Generator, n: int) -> Matrix:
    """The Jacobian of Lotka and Volterra's model, graded by the abundances."""
    interactions = 0.3 * _edges(rng, n, 6) * plain_real(rng, n) - np.eye(n)
    return rng.lognormal(0, 3, (n, 1)) * interactions


def data_covariance(rng: Generator, n: int) -> Matrix:
    """In mixed units, and at times of fewer samples than variables."""
    samples = rng.standard_normal((int(n * rng.uniform(0.5, 4)) + 2, n)) * rng.lognormal(0, 2, n)
    return np.cov(samples, rowvar=False)


def data_kernel(rng: Generator, n: int) -> Matrix:
    points = rng.standard_normal((n, 2))
    return np.exp(-((points[:, None] - points) ** 2).sum(axis=-1) / rng.uniform(0.5, 4))


def data_low_rank(rng: Generator, n: int) -> Matrix:
    """A linear model fitted to a few snapshots."""
    snapshots = rng.standard_normal((n, n // 8 + 2)).cumsum(axis=1)
    return snapshots[:, 1:] @ np.linalg.pinv(snapshots[:, :-1])


def data_discriminant(rng: Generator, n: int) -> Pencil:
    """The scatter between a few classes, and that within them."""
    between, within = rng.standard_normal((n, 3)), rng.standard_normal((n, 3 * n))
    return between @ between.T, within @ within.T


def waves_convection(rng: Generator, n: int) -> Matrix:
    """Upwind differences with diffusion, far from normal."""
    ones, peclet = np.ones(n), 10 ** rng.uniform(-2, 0.5)
    return _tridiagonal((1 + peclet) * ones[1:], -(2 + peclet) * ones, ones[1:])


def waves_absorbed(rng: Generator, n: int) -> Matrix:
    """Schrödinger's operator with absorbing layers: complex symmetric."""
    x, ones = np.linspace(-1, 1, n), np.ones(n - 1)
    potential = rng.uniform(0, 0.5, n) - 5j * np.maximum(abs(x) - 0.7, 0) ** 2
    return _tridiagonal(-ones, 2 + potential, -ones)


def waves_bloch(rng: Generator, n: int) -> Matrix:
    """A ring in a magnetic field: complex Hermitian."""
    hopping = np.roll(np.eye(n), 1, axis=1) * np.exp(1j * rng.uniform(0, np.pi))
    return hopping + hopping.conj().T + np.diag(rng.uniform(-1, 1, n))


def waves_lossy(rng: Generator, n: int) -> Pencil:
    """Helmholtz's equation in a medium with a complex index."""
    return _stiffness(rng, n), np.diag(rng.uniform(1, 4, n) + 1j * rng.uniform(0, 0.1, n))


KINDS: list[Callable[[Generator, int], Matrix | Pencil]] = [
    plain_real,
    plain_complex,
    plain_pencil,
    control_feedback,
    control_companion,
    control_cascade,
    control_hamiltonian,
    control_descriptor,
    mechanics_damped,
    mechanics_free,
    mechanics_modes,
    markov_dense,
    markov_queue,
    markov_absorbing,
    graph_directed,
    graph_laplacian,
    graph_pagerank,
    population_leslie,
    population_community,
    data_covariance,
    data_kernel,
    data_low_rank,
    data_discriminant,
    waves_convection,
    waves_absorbed,
    waves_bloch,
    waves_lossy,
]


def draw(seed: int) -> Problem:
    """Kinds take turns, and the order is log-uniform. Some kinds round it down to an even one."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    n = int(np.exp(rng.uniform(np.log(LEAST_ORDER), np.log(GREATEST_ORDER + 1))))
    made, name = kind(rng, n), kind.__name__.replace("_", ": ", 1).replace("_", " ")
    return Problem(name, *made) if isinstance(made, tuple) else Problem(name, made)
