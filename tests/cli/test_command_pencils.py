"""Pencils in the command, with their infinite and undefined values, and the summary's advice."""

import io
import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from cli.matrices import saved
from cli.printed import rows_of
from homotopy_eig import homotopy_eig
from homotopy_eig._cli import solve
from homotopy_eig._cli.discs import printed_clusters, printed_disc

# X diag(1, 6) Y and X diag(3, 1) Y
K, M = np.array([[7, 8], [13, 14]]), np.array([[4, 7], [5, 8]])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(a, b):
    np.savez("p.npz", K=a, M=b)
    return "p.npz", "--b-variable", "M"


def assert_values(table, values):
    for (real, imag, radius, certified, _), w in zip(rows_of(table), values, strict=True):
        assert abs(Fraction(real) - w) + abs(Fraction(imag)) <= Fraction(radius) < 1e-13
        assert certified == "yes"


@pytest.mark.parametrize(
    "arguments",
    [
        "K.csv --b M.npy",
        "p.mat --b-variable M",
        "p.mat --variable K --b p.mat",
        "K.csv --b p.mat --b-variable M",
        "--b-variable M",
        "K.csv --b - --b-variable M",
    ],
)
def test_the_ways_to_name_two_matrices(run, arguments, monkeypatch):
    np.savetxt("K.csv", K)
    np.save("M.npy", M)
    Path("p.mat").write_bytes(both := saved(scipy.io.savemat, {"K": K, "M": M, "n": 2}))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(both)))
    assert_values(run(*arguments.split()), [Fraction(1, 3), 6])


def test_b_is_not_taken_for_a(run):
    np.savez("p.npz", M=M)
    assert "no other square matrix" in run("p.npz", "--b-variable", "M", code=1)
    scipy.io.savemat("p.mat", {"M": M, "n": 2})
    assert "no other square matrix" in run("p.mat", "--b-variable", "M", code=1)
    np.savez("three.npz", K=K, M=M, C=M)
    assert "--b-variable NAME" in run("p.npz", "--b", "three.npz", code=1)


def test_the_decimals_of_b_are_exact(run):
    Path("a.csv").write_text("1 0\n0 1")
    Path("b.csv").write_text(
        "1000000.1 1000000\n-1000000 -999999.7"
    )  # trace 0.4, determinant 200000.03
    for options, right in ([], True), (["--doubles"], False):
        real, _, radius, *_ = rows_of(run("a.csv", "--b", "b.csv", "--rtol=1e-15", *options))[0]
        error = abs(Fraction(real) - Fraction("0.2") / Fraction("200000.03"))
        assert ("rounded" in run.out) != right
        assert (error <= Fraction(radius)) == right


def test_shapes(run):
    assert "same shape" in run(*write(K, np.eye(3)), code=1)
    record = json.loads(run(*write(np.stack([K, 2j * K]), M), "--json"))
    w = np.array(record["eigenvalues"]) @ [1, 1j]
    np.testing.assert_allclose(np.sort(abs(w)), [[1 / 3, 6], [2 / 3, 12]], rtol=1e-14)


def test_an_infinite_eigenvalue(run):
    table = run(*write(np.diag([3, -2, -1]), np.diag([0, 1, 1])))
    assert [row[0] for row in rows_of(table)] == ["-2", "-1", "inf"]
    assert [row[3:] for row in rows_of(table)[:2]] == [["yes", "0"], ["yes", "1"]]
    assert rows_of(table)[2][2] == "exact"
    assert "1 eigenvalue is exactly infinite." in table
    assert "radius inf" not in table
    assert "--rtol" not in table


def test_an_eigenvalue_that_is_proved_only_to_be_large(run):
    table = run(*write(K, np.array([[1, 3], [1, 3]])))  # det(K - z B) = 12 z - 6
    finite, infinite = rows_of(table)
    assert abs(Fraction(finite[0]) - Fraction(1, 2)) <= Fraction(finite[2]) < 1e-13
    assert float(infinite[2].removeprefix(">=")) > 1e10
    assert f"at least {infinite[2].removeprefix('>=')} in modulus" in table
    assert finite[4] != infinite[4]


def test_a_singular_pencil(run):
    arguments = write(np.array([[3, 6], [3, 6]]), np.array([[1, 2], [1, 2]]))
    true, undefined = rows_of(run(*arguments))
    assert float(true[0]) == pytest.approx(3)
    assert (undefined[0], *undefined[2:4]) == ("nan", "inf", "no")
    assert "singular" in run.out
    assert "--rtol" not in run.out
    assert json.loads(run(*arguments, "--json"))["eigenvalues"][1][0] == "NaN"


def test_the_plot_counts_what_it_cannot_draw(run):
    pytest.importorskip("matplotlib")
    run(*write(np.diag([3, 1, 0]), np.diag([1, 0, 0])), "--plot", "a.svg")
    assert "2 not finite" in Path("a.svg").read_text()


@pytest.mark.parametrize(("least", "labels"), [(5.19, [0, 0]), (5.21, [0, 1]), (0, [0, 0])])
def test_a_printed_disc_that_reaches_the_printed_modulus_joins_its_cluster(least, labels):
    finite = printed_disc(3 + 4j, 0)._replace(radius=Decimal("0.1"))
    discs = [finite, printed_disc(np.inf, np.inf, least)]
    assert printed_clusters(discs, np.arange(2)).tolist() == labels
    assert printed_clusters(discs[::-1], np.arange(2)).tolist() == labels


def test_wide_radii_name_the_option_that_narrows_them(run, monkeypatch):
    def out_of_budget(*problem, **options):
        result = homotopy_eig(*problem, **options)
        result.certificate.eigenvalue_radius += 0.01
        return result

    arguments = write(K, M)
    assert "--rtol" not in run(*arguments)
    monkeypatch.setattr(solve, "homotopy_eig", out_of_budget)
    assert "--rtol" in run(*arguments)
    assert "--rtol" in run(*arguments, "-o", "out.csv")
    assert "--rtol" not in run(*arguments, "--rtol", "0.1")
