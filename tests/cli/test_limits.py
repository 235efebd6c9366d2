"""Each stated limit is the one that holds, and is named when a file passes it."""

import gzip
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from cli.matrices import assert_exactly, read_matrix, saved
from homotopy_eig._cli.files import limits
from homotopy_eig._cli.files.content import ReadError

PAGE = Path(__file__).resolve().parents[2] / "docs" / "command.md"


def test_the_page_states_every_limit():
    section = PAGE.read_text(encoding="utf-8").partition("### Limits")[2].partition("\n#")[0]
    for name in filter(str.isupper, vars(limits)):
        assert f" {getattr(limits, name):,} " in section


def test_the_length_of_a_number(read):
    longest = "1." + "0" * (limits.NUMBER - 2)
    assert_exactly(read(longest), np.ones((1, 1)))
    with pytest.raises(ReadError, match="line 2, cell 1: a number may have 20,000 characters"):
        read(f"1 2\n{longest}0 4")


def test_the_length_of_text(read, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TEXT", 100)
    for data in (b"1 " * 51, gzip.compress(b"1 " * 51)):
        with pytest.raises(ReadError, match="100 characters at most"):
            read(data)
    (path := tmp_path / "fits").write_bytes(b"1".ljust(100))
    assert_exactly(read_matrix(path), np.ones((1, 1)))


def test_text_without_numbers(read):
    assert_exactly(read(" " * 10**6 + "1"), np.ones((1, 1)))
    with pytest.raises(ReadError, match="no number ends within"):
        read(gzip.compress(b" " * 2**20) * 1000)


def test_a_tall_table(read):
    with pytest.raises(
        ReadError, match=r"line 100006: expected a square matrix, but .* only 5 char"
    ):
        read("1,2,3\n" * 2 * limits.OTHER_LINES)


def test_nested_brackets(read):
    assert_exactly(read("[" * limits.NESTING + "1" + "]" * limits.NESTING), np.ones((1, 1)))
    with pytest.raises(ReadError, match="line 1: brackets may be nested 32 deep"):
        read("[" * 10**4 + "1" + "]" * 10**4)


def test_nested_structures(read):
    value = np.eye(2)
    for _ in range(limits.NESTING):
        value = {"a": value}
    assert_exactly(read(saved(scipy.io.savemat, {"s": value})), np.eye(2))
    with pytest.raises(ReadError, match="structures may be nested 32 deep"):
        read(saved(scipy.io.savemat, {"s": {"a": value}}))
