"""The rescue works when our functions stand in the place of SciPy's and NumPy's."""

import subprocess
import sys

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose

from homotopy_eig._api.rescue import rescue

REPLACED_BEFORE_IMPORT = """
import numpy as np, scipy.linalg
for module in np.linalg, scipy.linalg:
    module.eig = module.eigvals = module.eigh = module.eigvalsh = None
from homotopy_eig._api.rescue import rescue
a = np.array([[0.0, -4], [1, 0]])
print(*(round(rescue(a, b, True)[0][0].imag) for b in (None, 2 * np.eye(2))))
"""


def test_the_rescue_needs_none_of_the_functions_that_we_replace():
    assert subprocess.check_output([sys.executable, "-c", REPLACED_BEFORE_IMPORT]).split() == [
        b"2",
        b"1",
    ]


@pytest.mark.parametrize("a_unit", [1, 1j])
@pytest.mark.parametrize("b_unit", [None, 1, 1j])
def test_the_rescue_gives_scipys_pairs(a_unit, b_unit):
    a, b = np.random.default_rng(0).standard_normal((2, 7, 7))
    a, given = a * a_unit, b_unit and b * b_unit
    b = np.eye(7) if given is None else given
    w, v, u = rescue(a, given, True)
    assert abs(w[:, None] - scipy.linalg.eigvals(a, given)).min(axis=0).max() < 1e-12
    assert_allclose(a @ v, b @ v * w, atol=1e-12)
    assert_allclose(u.conj().T @ a, w[:, None] * (u.conj().T @ b), atol=1e-12)
    assert_allclose(np.linalg.norm([u, v], axis=1), 1)


@pytest.mark.parametrize("unit", [1, 1j])
def test_infinite_and_undetermined_values(unit):
    w, _, _ = rescue(unit * np.diag([3.0, -2, 0]), np.diag([1.0, 0, 0]), False)
    assert sorted(map(str, abs(w))) == ["3.0", "inf", "nan"]
    assert w[np.isinf(w)] == np.inf
