"""What every reader returns, and the checks that all of them make."""

import contextlib
import warnings
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..._system.memory import require_memory
from ..._types import Array

_LONGEST_QUOTE = 40  # characters of a file that a message repeats
_LONGEST_LIST = 12  # variables that a message names


class ReadError(Exception):
    """The input holds no matrix that can be read without a guess."""


class Content(NamedTuple):
    """A matrix or a stack. `error` bounds the distance of each entry from the file's number, and
    is None if all are exact. `notes` tell the user of choices that the reader made."""

    values: Array
    error: Array | None = None
    notes: tuple[str, ...] = ()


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


def choose_variable(
    shapes: Mapping[str, tuple[int, ...] | None], wanted: str | None
) -> tuple[str, tuple[str, ...]]:
    """The name of the variable to read, and notes. The shape of one without numbers is None."""
    listed = [
        f"{quote(name)} ({'not numeric' if shape is None else describe_shape(shape)})"
        for name, shape in shapes.items()
    ]
    listing = ", ".join(listed[:_LONGEST_LIST]) or "nothing"
    if len(listed) > _LONGEST_LIST:
        listing += f" and {len(listed) - _LONGEST_LIST} more"
    if wanted is not None:
        if wanted not in shapes:
            raise ReadError(f"there is no variable {quote(wanted)}: the file holds {listing}")
        return wanted, ()
    if len(shapes) == 1:
        return next(iter(shapes)), ()
    orders = {name: shape[-1] for name, shape in shapes.items() if shape and is_square(shape)}
    # MATLAB's scalars are matrices of order 1.
    names = [name for name, order in orders.items() if order > 1] or list(orders)
    if not names:
        raise ReadError(f"there is no square matrix: the file holds {listing}")
    if len(names) > 1:
        raise ReadError(f"choose a matrix with --variable NAME: the file holds {listing}")
    return names[0], (f"read the variable {quote(names[0])}",)


def refuse_variable(wanted: str | None) -> None:
    if wanted is not None:
        raise ReadError("this format has no named variables: leave out --variable")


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
