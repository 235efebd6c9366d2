"""From entries with their rows and columns, perhaps of one triangle, to the matrix."""

from typing import NamedTuple

import numpy as np
import scipy.sparse

from ..._types import AnyArray, Array
from .content import Content, ReadError
from .numbers import Locate, parse_numbers

MIRRORS = {"symmetric": np.positive, "skew-symmetric": np.negative, "hermitian": np.conjugate}


class Places(NamedTuple):
    """Rows and columns count from 0. `symmetry` is "general" or a key of MIRRORS."""

    rows: Array
    columns: Array
    order: int
    symmetry: str


def parse_indices(cells: list[str], last: int, locate: Locate, what: str) -> Array:
    """The file counts from 1, and the result from 0."""
    numbers = parse_numbers(cells, locate).values
    valid = (numbers == numbers.real.round()) & (numbers.real >= 1) & (numbers.real <= last)
    refuse_any(~valid, locate, f"{what} must be whole numbers from 1 to {last}")
    return numbers.astype(np.int64) - 1


def refuse_repeats(places: Places, locate: Locate) -> None:
    """Some programs add a repeated entry and others replace it."""
    rows, columns, n, symmetry = places
    mirror = ""
    if symmetry != "general":
        rows, columns = np.maximum(rows, columns), np.minimum(rows, columns)
        mirror = f" (or its mirror image, in a {symmetry} matrix)"
    flat = rows * n + columns
    order = np.argsort(flat, kind="stable")
    if len(repeats := np.flatnonzero(np.diff(flat[order]) == 0)):
        first, second = order[repeats[0] : repeats[0] + 2]
        raise ReadError(
            f"{locate(second)}: this entry{mirror} is already on {locate(first)}. "
            "Sum the two or drop one"
        )


def assemble(entries: Content, places: Places, locate: Locate, sparse: bool) -> Content:
    rows, columns, n, symmetry = places
    if mirror := MIRRORS.get(symmetry):
        must = "real" if symmetry == "hermitian" else "zero"
        wrong = (rows == columns) & (mirror(entries.values) != entries.values)
        refuse_any(wrong, locate, f"the diagonal of a {symmetry} matrix must be {must}")

    def spread(values: Array) -> Array:
        matrix = np.zeros((n, n), values.dtype)
        if mirror:
            matrix[columns, rows] = mirror(values)
        matrix[rows, columns] = values
        return matrix

    def gather(values: Array) -> AnyArray:
        twice = (rows != columns) & bool(mirror)
        data = np.concatenate([values, mirror(values[twice])]) if mirror else values
        where = np.concatenate([rows, columns[twice]]), np.concatenate([columns, rows[twice]])
        return scipy.sparse.coo_array((data, where), shape=(n, n))

    return entries.arranged(gather if sparse else spread)


def refuse_any(wrong: Array, locate: Locate, cause: str) -> None:
    if wrong.any():
        raise ReadError(f"{locate(int(wrong.argmax()))}: {cause}")
