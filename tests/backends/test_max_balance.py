"""The scalings of the Python backend against their definitions."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from homotopy_eig._backends.python.linalg.block_triangular import block_triangular_form
from homotopy_eig._backends.python.linalg.equilibrate import PencilLevels
from homotopy_eig._backends.python.linalg.max_balance import max_balance


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(2, 7), st.floats(0, 1), st.sampled_from([2, 500]))
def test_every_cut_is_balanced(seed, n, density, bits):
    rng = np.random.default_rng(seed)
    present = (rng.random((n, n)) < density) | np.roll(np.eye(n, dtype=bool), 1, axis=0)
    w = np.where(present, rng.integers(-bits, bits, (n, n)), -np.inf)
    d = max_balance(w, block_triangular_form(present), 0)
    w = w + d - d[:, None]
    for side in map(np.array, list(itertools.product([False, True], repeat=n))[1:-1]):
        assert w[side][:, ~side].max() == pytest.approx(w[~side][:, side].max(), abs=1e-9)


def test_the_scales_of_a_pencil_are_its_ends_and_its_mean():
    levels = PencilLevels(np.diag(2.0 ** np.array([-90, 0, 20, 30])), np.eye(4))
    assert levels.scales() == [30, -90, -10]
