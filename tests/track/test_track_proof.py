"""Whole paths against a fine reference, and against the exact roots of the discriminant."""

import flint
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import families
from homotopy_eig import track
from truth import exact_parts

pytestmark = pytest.mark.usefixtures("steps")


def reference_ends(first, last, w):
    """By LAPACK, in steps in which no value moves a tenth of its gap. NaN where values meet."""
    lost, s, step = np.zeros(len(w), dtype=bool), 0.0, 2e-3
    while s < 1:
        reached = min(s + step, 1)
        new = np.linalg.eigvals(first + reached * (last - first))
        new = new[linear_sum_assignment(abs(w[:, None] - new))[1]]
        unclear = abs(new - w) > np.sort(abs(w[:, None] - w), axis=1)[:, 1] / 10
        if unclear.any() and step > 1e-9:
            step /= 4
        else:
            w, lost, s, step = new, lost | unclear, reached, min(2 * step, 2e-3)
    return np.where(lost, np.nan, w)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("hermitian", [False, True])
def test_random_families_agree_with_a_fine_reference(seed, is_complex, hermitian):
    rng = np.random.default_rng(seed)
    stack = np.array([families.gaussian(rng, 6, is_complex) for _ in range(3)])
    if hermitian:
        stack = stack + stack.conj().swapaxes(1, 2)
    result = track(stack)
    for k, proved in enumerate(result.certified):
        ends = reference_ends(stack[k], stack[k + 1], result.eigenvalues[k])
        assert (proved == ~np.isnan(ends)).all()
        assert abs(ends - result.eigenvalues[k + 1])[proved].max(initial=0) < 1e-9


def real_roots_of_the_discriminant(first, last):
    """The s in [0, 1] at which a real integer segment has a multiple eigenvalue, exactly."""
    n = len(first)
    a, b = exact_parts(first)[0], exact_parts(last - first)[0]
    points = range(n * (n - 1) + 1)
    values = flint.fmpq_mat([[(a + b * s).charpoly().discriminant()] for s in points])
    powers = flint.fmpq_mat([[s**j for j in points] for s in points])
    roots = flint.fmpq_poly(powers.solve(values).entries()).complex_roots()
    return sorted(float(z.real) for z, _ in roots if z.imag == 0 and 0 <= float(z.real) <= 1)


@pytest.mark.parametrize("seed", range(8))
def test_events_are_the_roots_of_the_discriminant(seed):
    first, last = np.random.default_rng(seed).integers(-99, 100, (2, 5, 5))
    roots, events = real_roots_of_the_discriminant(first, last), track([first, last]).events
    assert len(events) == len(roots)
    for root, event in zip(roots, sorted(events, key=lambda event: event.t), strict=True):
        assert event.kind == "exceptional point"
        assert event.interval[0] <= root <= event.interval[1]


@pytest.mark.parametrize("symmetric", [False, True])
def test_small_integers_are_certified_exactly_where_no_values_meet(symmetric):
    """They often meet in ways that random matrices never do: at the ends, in threes, for good."""
    rng, outcomes = np.random.default_rng(4), set()
    for _ in range(30):
        pair = rng.integers(-1, 2, (2, 3, 3)) * (rng.random((2, 3, 3)) < 0.6)
        first, last = pair + symmetric * pair.swapaxes(1, 2)
        is_simple = exact_parts(first)[0].charpoly().discriminant() != 0
        is_simple = is_simple and not real_roots_of_the_discriminant(first, last)
        result = track([first, last])
        assert result.certified.all() == is_simple
        assert {j for e in result.events for j in e.branches} == set(
            np.nonzero(~result.certified)[1]
        )
        outcomes.add(is_simple)
    assert outcomes == {False, True}
