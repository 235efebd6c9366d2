"""homotopy_eigsh gives the list that was asked for, and true bounds."""

import pickle
import runpy
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

from eigsh import models
from eigsh.models import assert_holds
from homotopy_eig import Disc, HalfPlane, homotopy_eigsh
from homotopy_eig._sparse import search

CASES = {
    "lowest modes": (lambda: models.membrane(17, 12), {"sigma": 0}, range(6)),
    "highest modes": (lambda: models.membrane(17, 12), {"k": 3}, range(201, 204)),
    "cut in a double": (lambda: models.membrane(14, 14), {"k": 2, "which": "SM"}, range(2)),
    "rigid body": (lambda: models.membrane(15, 11, is_free=True), {"sigma": 0}, range(6)),
    "three rings": (lambda: models.rings(200, 200, 150), {"k": 8, "which": "LA"}, range(542, 550)),
    "many parts": (lambda: models.rings(*[9] * 30), {"k": 33, "which": "SA"}, range(33)),
    "both ends": (lambda: models.lattice(12, 9), {"k": 5, "which": "BE"}, [0, 1, 105, 106, 107]),
    "largest moduli": (lambda: models.lattice(12, 9), {"k": 4}, [0, 1, 106, 107]),
    "zero diagonal": (lambda: models.lattice(12, 9), {"k": 4, "sigma": 0}, range(52, 56)),
    "zero modes": (lambda: models.lattice(13, 13), {"k": 17, "sigma": 0}, range(76, 93)),
    "complex": (lambda: models.twisted_ring(90), {"k": 3, "which": "BE"}, [0, 88, 89]),
    "massless": (lambda: models.beads(60), {"sigma": 0}, range(6)),
    "massless, highest": (lambda: models.beads(60), {"k": 2}, [58, 59]),
    "massless, all": (lambda: models.beads(7), {"k": 7}, range(7)),
    "stiff": (lambda: models.beam(3000), {"k": 4, "which": "SA"}, range(4)),
    "huge multiplicity": (lambda: models.star(500), {"k": 4, "which": "SA"}, range(4)),
    "identity": (lambda: models.diagonal([1] * 300), {"k": 3, "which": "LA"}, range(297, 300)),
    "one entry": (lambda: models.diagonal([-3]), {"k": 1}, [0]),
    "k near n": (lambda: models.lattice(6, 5), {"k": 29, "which": "SA"}, range(29)),
    "interval": (lambda: models.lattice(12, 9), {"interval": (3.3, np.inf)}, range(103, 108)),
    "ends on values": (lambda: models.diagonal(range(99)), {"interval": (4, 7)}, range(4, 8)),
    "empty interval": (lambda: models.diagonal(range(99)), {"interval": (4.2, 4.7)}, []),
    "far sigma": (lambda: models.lattice(12, 9), {"k": 2, "sigma": 1e300}, [106, 107]),
}


@pytest.mark.parametrize(("make", "asked", "indices"), CASES.values(), ids=CASES)
def test_lists_with_a_known_spectrum(make, asked, indices):
    k, m, spectrum = make()
    w, v = result = homotopy_eigsh(k, M=m, **asked)
    assert_holds(result.certificate, spectrum, indices)
    assert (result.certificate.eigenvalue_radius <= np.maximum(1e-6 * abs(w), 1e-18)).all()
    image = v if m is None else m @ v
    np.testing.assert_allclose(v.conj().T @ image, np.eye(len(w)), atol=1e-12)
    np.testing.assert_allclose(k @ v, image * w, atol=1e-12)
    assert result.info.stopped == "goal"


@pytest.mark.parametrize("which", ["LM", "SM", "LA", "SA", "BE"])
@pytest.mark.parametrize("mode", ["normal", "buckling", "cayley"])
@pytest.mark.parametrize("sigma", [-7.3, 57.6])
def test_which_speaks_of_the_transformed_values(which, mode, sigma):
    a, _, w = models.diagonal(np.arange(80) - 20.25)
    z = {"normal": 1, "buckling": w, "cayley": w + sigma}[mode] / (w - sigma)
    order = np.argsort({"LM": -abs(z), "SM": abs(z), "LA": -z}.get(which, z))
    wanted = np.sort(np.roll(order, 2 * (which == "BE"))[:3])
    assert_holds(homotopy_eigsh(a, 3, None, sigma, which, mode=mode).certificate, w, wanted)


@pytest.mark.parametrize(
    ("which", "indices"), [("LM", [8, 9, 10]), ("LA", [9, 10, 11]), ("SA", [6, 7, 8])]
)
def test_an_eigenvalue_at_sigma_counts_as_above_it(which, indices):
    a, _, w = models.diagonal(range(70))
    assert_holds(homotopy_eigsh(a, 3, sigma=9, which=which).certificate, w, indices)


def test_a_matrix_of_low_rank_gives_as_many_zeros_as_are_wanted():
    a, _, w = models.diagonal([-5, 3] + [0] * 400)
    result = homotopy_eigsh(a, 5)
    assert_holds(result.certificate, w)
    np.testing.assert_allclose(result.eigenvalues, [-5, 0, 0, 0, 3], atol=1e-14)


def test_the_search_goes_back_for_a_pair_that_it_missed(monkeypatch):
    k, m, spectrum = models.membrane(17, 12)
    dominant, calls = search.dominant_vectors, []

    def forgetful(*arguments):
        calls.append(x := dominant(*arguments))
        return np.delete(x, x.shape[1] // 2, axis=1) if len(calls) == 1 else x

    monkeypatch.setattr(search, "dominant_vectors", forgetful)
    result = homotopy_eigsh(k, 8, m, 0)
    assert result.info.rounds == 2
    assert_holds(result.certificate, spectrum, range(8))


def test_units_change_no_digit():
    k, m, spectrum = models.membrane(17, 12)
    d = sp.diags_array(2.0 ** np.random.default_rng(0).integers(-90, 90, k.shape[0]))
    plain, result = (
        homotopy_eigsh(k, 4, m, 0),
        homotopy_eigsh(2.0**600 * (d @ k @ d), 4, d @ m @ d, 0),
    )
    assert_holds(plain.certificate, spectrum, range(4))
    np.testing.assert_array_equal(result.eigenvalues, 2.0**600 * plain.eigenvalues)
    radius = plain.certificate.eigenvalue_radius
    np.testing.assert_allclose(result.certificate.eigenvalue_radius, 2.0**600 * radius)


def test_a_penalty_spring_costs_no_digits():
    k, _, _ = models.diagonal([1e30] + [0] * 100)
    result = homotopy_eigsh(k + models.band(101, -1, 2, -1), 3, which="SA")
    fixed = 4 * np.sin(np.pi * np.arange(1, 4) / 202) ** 2
    np.testing.assert_allclose(result.eigenvalues, fixed, rtol=1e-13)
    assert result.certificate.indices.tolist() == [0, 1, 2]
    assert (result.certificate.eigenvalue_radius < 1e-13 * fixed).all()


def test_count_speaks_of_the_whole_spectrum():
    proof = pickle.loads(pickle.dumps(homotopy_eigsh(models.diagonal(range(99))[0], 3, sigma=50.2)))
    assert proof.certificate.count(HalfPlane(50.5)) == (51, 51)
    assert proof.certificate.count(HalfPlane(50.5, 1)) == (48, 48)
    assert proof.certificate.count(Disc(50, 0.5)) == (1, 1)


def test_the_plate_has_its_published_frequencies():
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "plate.py"))
    k, m = example["plate"](10)
    w, _ = result = homotopy_eigsh(k, 8, m, 0)
    scale = example["SIDE"] ** 4 * example["DENSITY"] * example["THICKNESS"] / example["RIGIDITY"]
    frequencies = [0, 0, 0, 13.468, 19.596, 24.270, 34.801, 34.801]
    np.testing.assert_allclose(np.sqrt(abs(scale * w)), frequencies, atol=0.005)
    assert result.certificate.indices.tolist() == list(range(8))
