"""The truth that the other tests rely on."""

import numpy as np
import pytest
from flint import acb, arb, ctx, fmpq, fmpq_poly

import roots
from planted import PlantedTruth, plant
from truth import BITS, Truth, precision


def test_roots_that_nearly_coincide_are_told_apart():
    """x^2 - 2 x + 1 - 2^-1201 has the roots 1 +- 2^-600.5."""
    with ctx.workprec(BITS):
        found = roots.simple_roots(fmpq_poly([1 - fmpq(1, 2**1201), -2, 1]))
        low, high = sorted(float(((z - 1) * 2**600).real) for z in found)
    assert [low, high] == pytest.approx([-(0.5**0.5), 0.5**0.5], rel=1e-15, abs=0)


def test_a_complex_matrix_whose_values_are_nearly_real():
    """Each value is then a nearly double root of the rational polynomial."""
    a = np.array([[1e-200j, 2], [1, 1e-200j]])
    with precision(a):
        values = sorted(Truth(a).values, key=lambda z: float(z.real))
        for z, sign in zip(values, [-1, 1], strict=True):
            assert abs(z - acb(sign * arb(2).sqrt(), 1e-200)) < arb(2) ** -BITS


def test_the_search_for_roots_gives_up(monkeypatch):
    monkeypatch.setattr(roots, "_WORK", 10)
    with pytest.raises(roots.UndecidedError):
        roots.simple_roots(fmpq_poly([-2, 0, 1]))


@pytest.mark.parametrize("left", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_a_planted_truth_is_that_of_the_characteristic_polynomial(seed, left):
    is_complex, is_pencil, is_reducible = seed & 1, seed & 2, seed & 4
    problem = plant(np.random.default_rng(seed), 12, is_complex, is_pencil, is_reducible)
    pencil = [x.T if left else x for x in (problem.a, problem.b) if x is not None]
    with precision(*pencil):
        planted, truth = PlantedTruth(problem, left), Truth(*pencil)
        probe = np.random.default_rng(0).standard_normal((12, 1))
        for k, z in enumerate(planted.values):
            members, own = places(truth, z), places(planted, z)
            assert len(members) == len(own)
            assert planted.is_simple[k] == (len(members) == 1)
            (ours,), (theirs,) = planted.distances(own, probe), truth.distances(members, probe)
            assert abs(ours - theirs).mid() < 1e-100


def places(truth, z):
    def is_equal(y):
        return y is z if y is None or z is None else abs(y - z) < 1e-200

    return [k for k, y in enumerate(truth.values) if is_equal(y)]
