"""What every reader returns, and the checks that all of them make."""

import contextlib
import importlib
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..._system.memory import require_memory
from ..._types import AnyArray, Array

_LONGEST_QUOTE = 40  # characters of a file that a message repeats


class ReadError(Exception):
    """The input holds no matrix that can be read without a guess."""


class Decimals(NamedTuple):
    """The real numbers of a file that are no doubles, and the doubles nearest to them.

    `arrange` takes one double for each to its places in the matrix, with its sign there, as a real
    or an imaginary part. All other entries are zero, and nothing is rounded.
    """

    cells: list[str]
    nearest: Array
    arrange: Callable[[Array], AnyArray]


class Content(NamedTuple):
    """A matrix or a stack. `decimals` is None if `values` are the file's numbers exactly. `notes`
    tell the user of choices that the reader made."""

    values: Array  # or an array of SciPy's, where `Wanted.sparse` asks for that
    decimals: Decimals | None = None
    notes: tuple[str, ...] = ()

    def arranged(self, move: Callable[[AnyArray], AnyArray]) -> "Content":
        """`move` copies entries to other places, and may change the signs of their parts."""
        if (old := self.decimals) is None:
            return self._replace(values=move(self.values))
        earlier = old.arrange
        return Content(
            move(self.values), old._replace(arrange=lambda x: move(earlier(x))), self.notes
        )


def quote(text: str) -> str:
    """A piece of a file, made short and safe for a terminal."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def describe_shape(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, shape)) or "a single number"


def is_square(shape: tuple[int, ...]) -> bool:
    return len(shape) >= 2 and shape[-1] == shape[-2] and min(shape) >= 0


def check_shape(shape: tuple[int, ...]) -> None:
    """To be called on what a header claims, before anything is allocated."""
    if not is_square(shape):
        raise ReadError(f"expected a square matrix, but the array is {describe_shape(shape)}")
    # An empty matrix counts as one entry, since each of a stack has its own record.
    require_memory(tuple(max(length, 1) for length in shape), sides=1, certify=True)


def optional_library(name: str, what: str, otherwise: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise ReadError(f"{what} needs {name}: pip install {name}, or {otherwise}") from None


@contextlib.contextmanager
def decoding(kind: str) -> Iterator[None]:
    """Around a library's decoder, which may raise nearly anything on a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (ReadError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:200] or type(error).__name__
        cause = cause.encode("ascii", "backslashreplace").decode()
        cause = cause if cause.isprintable() else repr(cause)
        raise ReadError(f"the {kind} is damaged or cut short ({cause})") from None
