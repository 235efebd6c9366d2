"""Reads the matrix or pencil that the options name."""

import argparse
import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from .._input.operand import Operand
from .._input.problem import common_shape
from .._system.ticking import ticking
from .arguments import wants_few
from .example import describe_example, example_matrix
from .few import as_sparse_operand
from .files.content import ReadError
from .files.exact import as_operand
from .files.read import open_input
from .files.variables import Wanted


class Problem(NamedTuple):
    """a and b have one shape. `rounded` tells that --doubles changed a number of the files."""

    a: Any  # an Operand, or a Hermitian if few values are wanted
    b: Any = None
    rounded: bool = False


def read_problem(arguments: argparse.Namespace, tell: Callable[[str], None]) -> Problem:
    if arguments.example:
        tell(describe_example())
        return Problem(Operand(example_matrix()))
    demanding = arguments.rtol is not None or arguments.atol is not None
    is_few = wants_few(arguments)
    operands: list[Any] = []
    rounded = False
    for path, requests in _requests(arguments):
        name = "standard input" if path == "-" else path
        notes: list[str] = []
        with _reading(name, typed=path == "-" and sys.stdin.isatty()), open_input(path) as read:
            for content in (read(wanted._replace(sparse=is_few)) for wanted in requests):
                notes += content.notes
                rounded |= arguments.doubles and content.decimals is not None
                kept = content._replace(decimals=None) if arguments.doubles else content
                operands.append(as_sparse_operand(kept) if is_few else as_operand(kept, demanding))
        for note in dict.fromkeys(notes):
            tell(f"{name}: note: {note}")
    if len(operands) == 1:
        return Problem(operands[0], None, rounded)
    a, b = operands
    if is_few:
        if a.order != b.order:
            raise ReadError(f"A has order {a.order}, but B has order {b.order}")
        return Problem(a, b, rounded)
    try:
        shape = common_shape(a, b)
    except ValueError as error:
        raise ReadError(str(error)) from None
    return Problem(a.broadcast(shape), b.broadcast(shape), rounded)


def _requests(arguments: argparse.Namespace) -> list[tuple[str, list[Wanted]]]:
    """Each file once, since a pipe cannot be opened again, with what is wanted of it."""
    a, b = Wanted(arguments.variable), Wanted(arguments.b_variable, "--b-variable")
    if arguments.b not in (None, arguments.file):
        return [(arguments.file, [a]), (arguments.b, [b])]
    if arguments.b is None and b.name is None:
        return [(arguments.file, [a])]
    return [(arguments.file, [a._replace(taken=b.name), b._replace(taken=a.name)])]


@contextlib.contextmanager
def _reading(name: str, typed: bool) -> Iterator[None]:
    try:
        with contextlib.nullcontext() if typed else ticking("reading"):
            yield
    except (ReadError, ValueError) as error:  # the second for long doubles beyond the range
        raise ReadError(f"{name}: {error}") from None
    except MemoryError as error:
        raise MemoryError(f"{name}: {str(error) or 'out of memory'}") from None
