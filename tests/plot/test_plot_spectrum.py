"""The picture of a spectrum shows the certificate: its points, its discs to scale, its clusters."""

import io

import numpy as np
import pytest

import homotopy_eig

Figure = pytest.importorskip("matplotlib.figure").Figure

# Its eigenvalues are 2 twice, in a Jordan block, and 5.
MATRIX = np.array([[2.0, 1, 0], [0, 2, 0], [0, 0, 5]])


def draw(result):
    ax = Figure().subplots()
    assert homotopy_eig.plot.spectrum(result, ax) is ax
    ax.figure.savefig(io.BytesIO(), format="svg")
    return ax


def points(ax):
    """The marked values, under their entries in the legend."""
    return {
        marks.get_label(): sorted((np.asarray(marks.get_offsets()) @ [1, 1j]).tolist(), key=abs)
        for marks in ax.collections
        if not marks.get_label().startswith("_")
    }


def test_certified_values_and_clusters_are_told_apart():
    ax = draw(homotopy_eig.homotopy_eig(MATRIX))
    assert points(ax) == {"1 certified": [5], "2 in tight clusters": [2, 2]}
    assert [(text.get_text(), text.xy) for text in ax.texts] == [
        ("\N{MULTIPLICATION SIGN}2", (2, 0))
    ]


def test_discs_are_to_scale_and_in_view():
    w = np.array([1j, 4])
    certificate = homotopy_eig.certify(np.diag(w), w, np.eye(2), radius=0.1)
    ax = draw(certificate)
    (discs,) = (c for c in ax.collections if c.get_label().startswith("_"))
    assert ax.get_aspect() == 1
    for path, z, r in zip(discs.get_paths(), w, certificate.eigenvalue_radius, strict=True):
        box = path.get_extents()
        assert box.extents == pytest.approx([z.real - r, z.imag - r, z.real + r, z.imag + r])
        assert all(ax.viewLim.contains(*corner) for corner in box.corners())


def test_values_without_a_proof_are_not_called_certified():
    for result in (homotopy_eig.homotopy_eig(MATRIX, certify=False), [2, 2, 5]):
        assert points(draw(result)) == {"3 without a certificate": pytest.approx([2, 2, 5])}


def test_a_stack_shares_one_picture():
    ax = draw(homotopy_eig.homotopy_eig([np.diag([1, 2]), np.diag([3, 4])]))
    assert points(ax) == {"4 certified": [1, 2, 3, 4]}


def test_infinite_values_are_counted_in_the_legend():
    ax = draw(homotopy_eig.homotopy_eig(np.diag([3, 1]), np.diag([1, 0])))
    assert points(ax) == {"1 certified": pytest.approx([3])}
    assert ax.get_legend().get_texts()[-1].get_text() == "1 not finite, not drawn"


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_extreme_sizes_are_drawn_in_a_named_unit(unit):
    ax = draw(homotopy_eig.homotopy_eig(np.diag([2, 5]) * unit))
    assert points(ax) == {"2 certified": pytest.approx([2, 5])}
    assert float(ax.get_xlabel().partition("/")[2]) == unit


def test_an_empty_spectrum():
    assert points(draw(homotopy_eig.homotopy_eig(np.zeros((0, 0))))) == {}
