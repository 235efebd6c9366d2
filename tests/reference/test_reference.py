"""The paper's formulas and algorithms, in C++ and in NumPy."""

import functools
import importlib.util
import pickle

import numpy as np
import pytest
import scipy.linalg
from scipy.integrate import simpson

from families import gaussian, unitary
from homotopy_eig import reference
from truth import Truth, precision

NATIVE = importlib.util.find_spec("homotopy_eig._paper._reference") is not None
needs_native = pytest.mark.skipif(not NATIVE, reason="the native module was not built")
both = pytest.mark.parametrize("backend", [pytest.param("native", marks=needs_native), "python"])


def random(n, seed=0):
    return gaussian(np.random.default_rng(seed), n, is_complex=True)


def mu_by_definition(a, w, v):
    basis = scipy.linalg.null_space(v.conj()[None])
    restricted = basis.conj().T @ (a - w * np.eye(len(a))) @ basis
    return np.linalg.norm(a) * np.linalg.norm(np.linalg.inv(restricted), 2)


@functools.cache
def true_path(n, j, points=401):
    """alpha times the integral of mu^2, and the last value, by LAPACK at each point."""
    a, m = (x / np.linalg.norm(x) for x in (random(n), reference.start_matrix(n)))
    angle, w, squares = np.arccos(np.vdot(a, m).real), m[j, j], []
    for arc in np.linspace(0, angle, points):
        q = (np.sin(angle - arc) * m + np.sin(arc) * a) / np.sin(angle)
        values, vectors = np.linalg.eig(q)
        k = abs(values - w).argmin()
        w = values[k]
        squares.append(mu_by_definition(q, w, vectors[:, k]) ** 2)
    return simpson(squares, dx=angle / (points - 1)), w * np.linalg.norm(random(n))


def test_start_matrix_is_the_grid():
    assert np.array_equal(reference.start_matrix(1), [[-1 - 1j]])
    assert np.array_equal(reference.start_matrix(4), np.diag([-1 - 1j, -1 + 1j, 1 - 1j, 1 + 1j]))
    assert np.array_equal(reference.start_matrix(5), np.diag([-1 - 1j, -1, -1 + 1j, -1j, 0]))


@pytest.mark.parametrize("side", [2, 3, 6])
def test_condition_of_a_full_grid_has_a_closed_form(side):
    expected = side * np.sqrt((side**2 - 1) / 6)
    d = reference.start_matrix(side**2)
    assert reference.max_condition_number(d) == pytest.approx(expected)
    assert reference.mean_square_condition_number(d) == pytest.approx(expected)


@both
@pytest.mark.parametrize("scale", [1, 2.0**-1000, 2.0**1000])
def test_condition_numbers_match_exact_arithmetic(backend, scale):
    a = random(4)
    with precision(a):
        truth = Truth(a)
        exact = np.sort([truth.condition(k) for k in range(4)])
    w, v = np.linalg.eig(a)
    found = reference.condition_number(scale * a, scale * w, v / scale, backend=backend)
    assert np.sort(found) == pytest.approx(exact, rel=1e-12)
    assert reference.max_condition_number(scale * a, backend=backend) == pytest.approx(exact[-1])
    mean = reference.mean_square_condition_number(scale * a, backend=backend)
    assert mean == pytest.approx(np.sqrt(np.mean(exact**2)))


@both
def test_condition_at_the_edges(backend):
    mu = functools.partial(reference.condition_number, backend=backend)
    a, v = random(5), random(5, 1)[0]
    assert mu(a, 2j, v) == pytest.approx(mu_by_definition(a, 2j, v))
    assert mu([[0, 1], [0, 0]], 0, [1, 0]) == mu(np.zeros((2, 2)), 0, [1, 0]) == np.inf
    assert mu([[3]], 3, [1]) == 0


def test_dist_has_three_terms_and_ignores_scale():
    a, b, angle = np.diag([3, 4]), np.diag([4, 3]), 0.3
    x = 7j * np.array([np.cos(angle), np.sin(angle)])
    expected = np.sqrt(2 * 0.2**2 + 0.4**2 + angle**2)
    assert reference.dist((a, 3, [1, 0]), (1e300 * b, 5e300, x)) == pytest.approx(expected)
    assert reference.dist((a, 3, [1, 0]), (a, 3, [1, 1e-12])) == pytest.approx(1e-12, abs=1e-24)


@both
def test_newton_step_is_that_of_the_bordered_system(backend):
    a, w, v = random(6), 0.5j, random(6, 1)[0]
    shifted = a - w * np.eye(6)
    jacobian = np.block([[shifted, -v[:, None]], [v.conj(), 0]])
    step = np.linalg.solve(jacobian, -np.append(shifted @ v, 0))
    z, x = reference.newton_step(a, w, v, backend=backend)
    assert np.append(x, z) == pytest.approx(np.append(v, w) + step, abs=1e-13)
    with pytest.raises(np.linalg.LinAlgError, match="undefined"):
        reference.newton_step(np.eye(3), 1, [1, 0, 0], backend=backend)


@both
@pytest.mark.parametrize("seed", range(20))
def test_newton_converges_from_the_edge_of_the_proved_basin(backend, seed):
    rng, n = np.random.default_rng(seed), 2 + seed % 4
    t, q = np.triu(gaussian(rng, n, True)), unitary(rng, n, True)
    a = q @ t @ q.conj().T / np.linalg.norm(t)
    true = a, t[0, 0] / np.linalg.norm(t), q[:, 0]
    mu, share = mu_by_definition(*true), rng.uniform(0, np.pi / 2)
    d = 0.2 / mu
    w = true[1] + d * np.cos(share) * np.exp(2j * np.pi * rng.random())
    v = q[:, 0] + np.tan(d * np.sin(share)) * q[:, 1]
    for _ in range(4):
        w, v = reference.newton_step(a, w, v, backend=backend)
        d, before = reference.dist((a, w, v), true), d
        assert d <= 1.32 * mu * before**2 + 1e-14 * mu


@pytest.mark.parametrize(
    ("backend", "n"),
    [("python", 2), *(pytest.param("native", n, marks=needs_native) for n in (2, 3, 5))],
)
def test_paths_end_where_lapack_leads_after_the_proved_number_of_steps(backend, n):
    found = reference.all_eigenpairs(random(n), backend=backend)
    integrals, ends = zip(*(true_path(n, j) for j in range(n)), strict=True)
    assert found.eigenvalues == pytest.approx(ends, abs=1e-13)
    assert abs(random(n) @ found.eigenvectors - found.eigenvectors * ends).max() < 1e-13
    # The rule gives 1 / 0.001461 = 684.5, and the native bound on mu up to 5.3% more.
    assert (abs(found.steps / integrals - 700) < 20).all()


@both
def test_a_record_follows_the_pseudocode(backend):
    a, m = 50 * np.array([[1, 2, 0], [0, 3j, 1], [1, 0, -4]]), np.diag([1, 3j, -4])
    found = reference.path_follow(a, m, -4, [0, 0, 2], record=True, polish=False, backend=backend)
    path, r, s = found.path, np.linalg.norm(a), np.linalg.norm(m)
    alpha = np.arccos(np.vdot(a, m).real / (r * s))
    assert (len(path.tau), path.tau[0], path.tau[-1]) == (found.steps + 1, 0, 1)
    assert path.angle == pytest.approx(alpha)
    assert np.diff(path.tau)[:-1] == pytest.approx(0.001461 / (alpha * path.condition[:-2] ** 2))
    cotangent = 1 / np.tan(path.tau[1:] * alpha)
    assert path.t[1:] == pytest.approx(s / (s + r * (np.sin(alpha) * cotangent - np.cos(alpha))))
    for k in range(0, found.steps, 7):
        q, w, v = path.t[k] * a + (1 - path.t[k]) * m, path.eigenvalues[k], path.eigenvectors[:, k]
        assert np.linalg.norm(q @ v - w * v) < 1e-5 * np.linalg.norm(q)
        assert 1 - 1e-9 <= path.condition[k] / mu_by_definition(q, w, v) <= 1.026
    assert found.eigenvalue == pytest.approx(path.eigenvalues[-1], rel=1e-14)
    thinned = reference.path_follow(a, m, -4, [0, 0, 2], record=10, backend=backend).path
    assert np.array_equal(thinned.tau, np.append(path.tau[:-1:10], 1))


@needs_native
def test_single_eigenpair_takes_a_random_one_of_all_paths():
    a = random(3)
    whole = reference.all_eigenpairs(a, workers=1)
    ones = [reference.single_eigenpair(a, seed) for seed in range(12)]
    expected = set(zip(whole.eigenvalues, whole.steps, strict=True))
    assert {(one.eigenvalue, one.steps) for one in ones} == expected
    assert reference.single_eigenpair(a).eigenvalue == ones[0].eigenvalue
    parallel = pickle.loads(pickle.dumps(reference.all_eigenpairs(a, workers=2)))
    assert np.array_equal(parallel.eigenvectors, whole.eigenvectors)


@needs_native
@pytest.mark.parametrize("scale", [2.0**-1000, 2.0**1000])
def test_scale_changes_nothing(scale):
    plain, scaled = (reference.all_eigenpairs(factor * random(3)) for factor in (1, scale))
    assert np.array_equal(scaled.steps, plain.steps)
    assert scaled.eigenvalues / scale == pytest.approx(plain.eigenvalues, abs=1e-14)


@both
@pytest.mark.parametrize("n", [1, 3, 70])
@pytest.mark.parametrize("factor", [3, -0.1, 0])
def test_a_multiple_of_the_start_matrix_takes_no_step(backend, n, factor):
    a = factor * reference.start_matrix(n)
    found = reference.all_eigenpairs(a, record=n < 10, backend=backend)
    assert found.eigenvalues == pytest.approx(a.diagonal(), abs=1e-14)
    assert np.array_equal(found.eigenvectors, np.eye(n))
    assert not found.steps.any()


def test_orders_one_and_zero():
    assert reference.single_eigenpair([[0.1 + 7j]]).eigenvalue == 0.1 + 7j
    assert reference.all_eigenpairs(np.zeros((0, 0))).eigenvectors.shape == (0, 0)
