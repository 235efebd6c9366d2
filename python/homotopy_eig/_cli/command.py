"""The steps of the command, and the exit code of each way in which it can fail."""

import argparse
import contextlib
import functools
import os
import sys
import warnings
from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from .._system.ticking import ticking
from .arguments import parse_arguments, solver_options, suffix, wants_few
from .few import few_summary, few_table, solve_few
from .files.atomic import WriteError, check_target, write_atomically
from .files.content import ReadError
from .files.results import WRITERS, Report, json_text
from .output import buffered_output, print_lines
from .picture import check_picture, write_picture
from .problem import Problem, read_problem
from .solve import solve_sorted
from .startup import INTERRUPTED, PROGRAM, end_start
from .table import summary, table


class Exit(IntEnum):
    DONE = 0
    BAD_INPUT = 1
    CANNOT_WRITE = 3  # argparse ends with 2
    CANNOT_SOLVE = 4
    INTERRUPTED = INTERRUPTED
    BROKEN_PIPE = 141  # 128 + SIGPIPE


class _SolveError(Exception):
    pass


def run_command(argv: Sequence[str] | None) -> int:
    try:
        end_start()
        with buffered_output(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _tell(f"note: {message}")
            try:
                _run(parse_arguments(argv))
            except SystemExit:
                print_lines([], needed=False)  # the help may still be in the buffer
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
    whole, brief = (few_table, few_summary) if report.is_few else (table, summary)
    # Files come first, so that a closed pipe does not cost them.
    try:
        _write_files(report, arguments)
    except WriteError:
        with contextlib.suppress(BrokenPipeError, WriteError):
            # The work is not lost.
            print_lines([json_text(report)] if arguments.json else whole(report))
        raise
    show = brief if arguments.output else whole
    needed = not (arguments.output or arguments.plot)
    print_lines([json_text(report)] if arguments.json else show(report), needed)


def _identity(file: str | None) -> os.stat_result | None:
    with contextlib.suppress(OSError):
        if file is not None:
            return os.stat(sys.stdin.fileno() if file == "-" else file)
    return None


def _solve(problem: Problem, arguments: argparse.Namespace) -> Report:
    try:
        if is_few := wants_few(arguments):
            result = solve_few(problem.a, problem.b, arguments)
        else:
            result = solve_sorted(problem.a, problem.b, solver_options(arguments))
    except (ValueError, ImportError, np.linalg.LinAlgError) as failure:
        raise _SolveError(failure) from None
    return Report(result, problem.rounded, arguments.rtol, problem.b is not None, is_few)


def _write_files(report: Report, arguments: argparse.Namespace) -> None:
    with ticking("writing"):
        if path := arguments.output:
            write_atomically(
                path, arguments.force, functools.partial(WRITERS[suffix(path)], report)
            )
        if path := arguments.plot:
            draw = functools.partial(write_picture, report.result, suffix(path))
            write_atomically(path, arguments.force, draw)


def _tell(message: str) -> None:
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(f"{PROGRAM}: {message}", file=sys.stderr)


def _fail(code: Exit, message: str) -> int:
    _tell(message)
    return code
