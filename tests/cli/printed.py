"""Checks what the command prints against exact arithmetic."""

import json
import re
from fractions import Fraction

import numpy as np
from flint import acb, arb
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching

from truth import Truth, precision, rational

TRUTH_ERROR = arb(2) ** -2000  # relative; the roots are not exact, and a radius may be 0


def rows_of(table):
    return [line.split() for line in table.split("\n\n")[0].splitlines()[1:]]


class Decimals:
    """A matrix of text, with the exact parts that `Truth` asks of an array."""

    def __init__(self, text):
        parts = re.findall(r"([+-]?[\d.]+(?:e[+-]?\d+)?)(?:([+-]\S+)i)?", text)
        self.shape = (len(text.splitlines()),) * 2
        self.real, self.imag = (
            np.array([Fraction(x or 0) for x in part]).reshape(self.shape)
            for part in zip(*parts, strict=True)
        )

    def __len__(self):
        return self.shape[0]


def assert_discs_true(discs, certified, labels, matrix):
    """Each disc is (real, imaginary, radius), in numbers or digits that are taken exactly."""
    discs = [[Fraction(x) for x in disc] for disc in discs]
    with precision(np.array([[1e-300, 1.0]])):
        truth = Truth(matrix)
        balls = [[arb(rational(x)) for x in disc] for disc in discs]
        inside = np.array(
            [
                [abs(z - acb(x, y)).mid() <= r + abs(z) * TRUTH_ERROR for z in truth.values]
                for x, y, r in balls
            ]
        )
    assert (maximum_bipartite_matching(csr_matrix(inside)) >= 0).all(), "outside its disc"
    assert (inside[certified].sum(axis=1) == 1).all()
    for (x, y, r), label in zip(discs, labels, strict=True):
        for (u, v, s), other in zip(discs, labels, strict=True):
            assert label == other or (x - u) ** 2 + (y - v) ** 2 > (r + s) ** 2


def assert_table_true(table, matrix):
    rows = rows_of(table)
    certified = [row[3] == "yes" for row in rows]
    assert_discs_true([row[:3] for row in rows], certified, [row[4] for row in rows], matrix)
    assert (f"{sum(certified)} of {len(rows)} eigenvalues certified" in table) == any(certified)


def assert_json_true(text, matrix):
    record = json.loads(text)
    pairs = zip(record["eigenvalues"], record["eigenvalue_radius"], strict=True)
    assert_discs_true([(*w, r) for w, r in pairs], record["certified"], record["cluster"], matrix)
