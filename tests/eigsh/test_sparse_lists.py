"""The list is that of the exact matrix wherever the discs can tell."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

from eigsh import models
from eigsh.models import assert_holds
from homotopy_eig import AccuracyWarning, homotopy_eigsh
from homotopy_eig._sparse import search


def free_beam(elements):
    """Ten metres of steel, in SI units. Its eigenvalues are 0, 0, 2102.37, 15975 and so on."""
    h = 10 / elements
    k = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    m = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
    units, at = np.outer([1, h, 1, h], [1, h, 1, h]), 2 * np.arange(elements)[:, None] + range(4)
    places = np.repeat(at, 4, axis=1).ravel(), np.tile(at, 4).ravel()
    return [
        sp.coo_array((np.tile((x * units).ravel(), elements), places)).tocsr()
        for x in (1.68e6 / h**3 * k, 40 * h / 420 * m)
    ]


def test_light_rows_do_not_blur_the_others():
    m = sp.diags_array(np.r_[np.ones(30), np.full(70, 1e-16)])
    result = homotopy_eigsh(sp.diags_array(np.arange(1.0, 101)), 1, m, 20.2)
    assert result.certificate.indices.tolist() == [19]


@pytest.mark.parametrize(
    ("asked", "indices"), [({"k": 2, "sigma": 2}, [14, 15]), ({"interval": (1.9, 2.3)}, [15])]
)
def test_stiff_rows_do_not_blur_the_others(asked, indices):
    a = sp.block_diag([models.band(30, -1, 2, -1), 1e20 * sp.eye_array(40)])
    assert homotopy_eigsh(a, **asked).certificate.indices.tolist() == indices


def test_soft_modes_that_the_search_cannot_part_get_a_warning():
    a = sp.block_diag([models.band(100, -1, 2, -1), 1e20 * sp.eye_array(150)])
    with pytest.warns(AccuracyWarning):
        homotopy_eigsh(a, 2, sigma=2)


def test_distinct_values_that_no_count_can_part_are_not_taken_for_copies():
    a = sp.block_diag([models.band(70, -1, 2, -1), 1e20 * sp.eye_array(80)])
    proof = homotopy_eigsh(a, 2, sigma=2).certificate
    assert proof.indices.tolist() == [34, 35]
    assert proof.eigenvalue_radius.max() < 1e-6


@pytest.mark.parametrize(
    ("asked", "indices"),
    [({"k": 2, "sigma": 100, "which": "LA"}, [2, 3]), ({"interval": (2200, 20000)}, [3])],
)
def test_a_fine_beam_gives_its_own_modes_from_small_searches(asked, indices, monkeypatch):
    (k, m), extend = free_beam(3000), search.Search.extend

    def modest(self, source, wanted):
        assert wanted < 30
        extend(self, source, wanted)

    monkeypatch.setattr(search.Search, "extend", modest)
    assert homotopy_eigsh(k, M=m, **asked).certificate.indices.tolist() == indices


@pytest.mark.parametrize("seed", range(2))
def test_an_interval_keeps_values_that_are_one_rounding_inside(seed):
    rng = np.random.default_rng(seed)
    x = np.eye(4) + np.triu(rng.integers(-4, 5, (4, 4)), 1)
    k, m = (
        sp.block_diag([sp.coo_array(x.T @ np.diag(d) @ x)] * 8) for d in ([-3, 1, 2, 700], [1] * 4)
    )
    for interval in (699, np.nextafter(700, 701)), (np.nextafter(700, 699), 701):
        proof = homotopy_eigsh(k, M=m, interval=interval).certificate
        assert proof.indices.tolist() == list(range(24, 32))


@pytest.mark.parametrize("which", ["LM", "SM", "LA", "SA"])
@pytest.mark.parametrize("mode", ["buckling", "cayley"])
@pytest.mark.parametrize("sigma", [1e18, 1e-17, -5e-324])
def test_a_far_or_tiny_sigma_keeps_the_order(which, mode, sigma):
    a, _, w = models.diagonal(np.arange(-20, 20) + 0.3)
    s = Fraction(sigma)
    z = np.array([(x + s * (mode == "cayley")) / (x - s) for x in map(Fraction, w)])
    wanted = np.sort(np.argsort({"LM": -abs(z), "SM": abs(z), "LA": -z, "SA": z}[which])[:3])
    assert_holds(homotopy_eigsh(a, 3, None, sigma, which, mode=mode).certificate, w, wanted)


@pytest.mark.parametrize("unit", [1e-250, 1e-20, 1e200])
@pytest.mark.parametrize("corner", [0, 1e-40])
def test_stiffness_that_is_all_on_massless_rows_has_no_units(unit, corner):
    a = sp.block_diag([sp.coo_array([[corner, 4], [4, 5]]) * unit * j for j in (1, 2, 3)])
    result = homotopy_eigsh(a, 1, sp.diags_array([1.0, 0] * 3), -3.2 * unit)
    assert result.certificate.indices.tolist() == [2]
    assert result.certificate.eigenvalue_radius[0] < 1e-13 * unit
