"""The steps of the command, and the exit code of each way in which it can fail."""

import argparse
import contextlib
import functools
import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from enum import IntEnum

import numpy as np

from .arguments import PROGRAM, parse_arguments, solver_options, suffix
from .files.atomic import WriteError, check_target, write_atomically
from .files.content import ReadError
from .files.results import WRITERS, Report, json_text
from .picture import check_picture, write_picture
from .problem import Problem, read_problem
from .progress import ticking
from .solve import solve_sorted
from .table import summary, table


class Exit(IntEnum):
    DONE = 0
    BAD_INPUT = 1
    CANNOT_WRITE = 3  # argparse ends with 2
    CANNOT_SOLVE = 4
    INTERRUPTED = 130  # 128 + SIGINT, as a shell reports it
    BROKEN_PIPE = 141  # 128 + SIGPIPE


class _SolveError(Exception):
    pass


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command and returns its exit code."""
    try:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: _tell(f"note: {message}")
                _run(parse_arguments(argv))
        except SystemExit:
            _print([])  # the help may still be in the buffer
            raise
    except ReadError as error:
        return _fail(Exit.BAD_INPUT, str(error))
    except WriteError as error:
        return _fail(Exit.CANNOT_WRITE, str(error))
    except (MemoryError, _SolveError) as error:
        return _fail(Exit.CANNOT_SOLVE, str(error) or "out of memory")
    except KeyboardInterrupt:
        return _fail(Exit.INTERRUPTED, "interrupted")
    except BrokenPipeError:
        return Exit.BROKEN_PIPE
    return Exit.DONE


def _run(arguments: argparse.Namespace) -> None:
    sources = list(filter(None, map(_identity, (arguments.file, arguments.b))))
    for path in filter(None, (arguments.output, arguments.plot)):
        check_target(path, arguments.force, sources)
    if arguments.plot:
        check_picture(arguments.plot)
    report = _solve(read_problem(arguments, _tell), arguments)
    # Files come first, so that a closed pipe does not cost them.
    try:
        _write_files(report, arguments)
    except WriteError:
        with contextlib.suppress(BrokenPipeError, WriteError):
            _print([json_text(report)] if arguments.json else table(report))  # the work is not lost
        raise
    _print(
        [json_text(report)] if arguments.json else (summary if arguments.output else table)(report)
    )


def _identity(file: str | None) -> os.stat_result | None:
    with contextlib.suppress(OSError):
        if file is not None:
            return os.stat(sys.stdin.fileno() if file == "-" else file)
    return None


def _solve(problem: Problem, arguments: argparse.Namespace) -> Report:
    try:
        result = solve_sorted(problem.a, problem.b, solver_options(arguments))
    except (ValueError, ImportError, np.linalg.LinAlgError) as failure:
        raise _SolveError(failure) from None
    return Report(result, problem.rounded, arguments.rtol)


def _write_files(report: Report, arguments: argparse.Namespace) -> None:
    with ticking("writing"):
        if path := arguments.output:
            write_atomically(
                path, arguments.force, functools.partial(WRITERS[suffix(path)], report)
            )
        if path := arguments.plot:
            draw = functools.partial(write_picture, report.result, suffix(path))
            write_atomically(path, arguments.force, draw)


def _print(lines: Iterable[str]) -> None:
    if sys.stdout is None:
        return
    try:
        sys.stdout.writelines(lines)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would print a traceback.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise WriteError(f"standard output: {error.strerror}") from None


def _tell(message: str) -> None:
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(f"{PROGRAM}: {message}", file=sys.stderr)


def _fail(code: Exit, message: str) -> int:
    _tell(message)
    return code
