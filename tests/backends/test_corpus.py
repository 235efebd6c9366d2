"""Matrices from applications, from LAPACK's tests and from bug reports."""

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching

from checks import assert_stable


def test_outside_matrices(eig, corpus):
    cases = {
        path.stem: case for path in corpus.glob("*.npz") if "hi" in (case := dict(np.load(path)))
    }
    assert cases
    for name, case in cases.items():
        result = eig(case["a"])
        assert_stable(case["a"], *result)
        w, certificate = result.eigenvalues.astype(complex), result.certificate
        known_to = 1e-30 * abs(case["hi"]) + 1e-60 * float(abs(case["a"]).max())
        distance = abs((w[:, None] - case["hi"]) - case["lo"]) * (1 - 1e-15) - known_to
        inside = distance <= certificate.eigenvalue_radius[:, None]
        pairing = maximum_bipartite_matching(csr_matrix(inside), perm_type="column")
        assert (pairing >= 0).all(), name
        easy = case["mu"][pairing] < (1e8 if result.eigenvalues.dtype == complex else 1e3)
        assert certificate.certified[easy].all(), name
        assert not (easy.all() and result.info.rescued), name
