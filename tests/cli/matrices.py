"""What the tests of the readers share."""

import io

import numpy as np

from homotopy_eig._cli.files.read import open_input
from homotopy_eig._cli.files.variables import Wanted

REAL = np.array([[1.5, -2, 0], [4, 0.25, 6], [-7, 8, 1250]])
COMPLEX = np.array([[1 + 2j, -0.5j], [3, 4 - 1j]])
CSV = "1.5,-2,0\n4,0.25,6\n-7,8,1250\n"


def read_matrix(path, variable=None):
    with open_input(str(path)) as read:
        return read(Wanted(variable))


def saved(save, *arrays, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


def assert_exactly(content, matrix):
    np.testing.assert_array_equal(content.values, matrix, strict=True)
    assert content.decimals is None
