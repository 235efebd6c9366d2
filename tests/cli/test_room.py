"""A file that is too large is refused before it is parsed."""

import gzip
import io
import tracemalloc

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from cli.matrices import read_matrix, saved
from homotopy_eig._cli.files import characters, room
from homotopy_eig._cli.files import read as reader
from homotopy_eig._system import memory

ENTRIES = np.random.default_rng(0).standard_normal((140, 140))


def harwell_boeing():
    scipy.io.hb_write(stream := io.StringIO(), scipy.sparse.csc_matrix(ENTRIES))
    return stream.getvalue().encode()


TEXTS = {
    "long": lambda: saved(np.savetxt, ENTRIES),
    "short": lambda: saved(np.savetxt, ENTRIES, fmt="%.1f", delimiter=","),
    "complex": lambda: saved(np.savetxt, ENTRIES * (1 + 1j), fmt="%.5f"),
    "decimal commas": lambda: saved(np.savetxt, ENTRIES, fmt="%.6f").replace(b".", b","),
    "array": lambda: saved(scipy.io.mmwrite, ENTRIES),
    "coordinates": lambda: saved(scipy.io.mmwrite, scipy.sparse.coo_matrix(ENTRIES)),
    "Harwell-Boeing": harwell_boeing,
}


@pytest.fixture
def leave(monkeypatch):
    def leave(size):
        monkeypatch.setattr(room, "_ALWAYS_FITS", 0)
        for module in (characters, room, memory):
            monkeypatch.setattr(module, "available_memory", lambda: size)

    return leave


@pytest.fixture
def peak():
    """The most bytes that were taken since the last call."""

    def peak():
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.clear_traces()
        return most

    tracemalloc.start()
    yield peak
    tracemalloc.stop()


@pytest.mark.parametrize("make", TEXTS.values(), ids=TEXTS)
def test_the_estimate_is_near_what_parsing_takes(tmp_path, make, leave, request):
    (path := tmp_path / "a").write_bytes(make())
    read_matrix(path)  # what it imports does not count
    peak = request.getfixturevalue("peak")
    assert read_matrix(path).values.shape == ENTRIES.shape
    taken = peak()
    tracemalloc.stop()
    leave(3 * taken)
    read_matrix(path)
    leave(taken)
    with pytest.raises(MemoryError, match="reading this needs"):
        read_matrix(path)


def test_a_small_file_that_unpacks_to_much_is_not_unpacked(read, leave, peak):
    data = gzip.compress(b"10 " * 2**18) * 1000
    leave(2**26)
    with pytest.raises(MemoryError, match="reading this needs"):
        read(data)
    assert peak() < 2**26


def test_a_table_that_could_be_parsed_but_not_solved(read, leave, monkeypatch):
    monkeypatch.setattr(room, "_PER_NUMBER", 0)
    monkeypatch.setattr(reader, "read_free_text", lambda *_: pytest.fail("it was parsed"))
    leave(2**24)
    with pytest.raises(MemoryError, match=r"shape \(1000, 1000\)"):
        read(("0 " * 1000 + "\n") * 1000)


def test_endless_standard_input(monkeypatch, leave):
    class Endless(io.RawIOBase):
        def readable(self):
            return True

        def readinto(self, buffer):
            return len(buffer)

    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(Endless())))
    leave(2**24)
    with pytest.raises(MemoryError, match="reading this needs"):
        read_matrix("-")
