"""The options of the command."""

import argparse
import math
import re
import sys
from collections.abc import Callable, Collection, Sequence
from pathlib import PurePath
from typing import Any

from .._api.options import METHODS, check_options
from .._backends.choose import BACKENDS
from .._sparse.request import WHICH
from .._system.threads import count_workers
from .._version import __version__
from .files.results import WRITERS
from .startup import PROGRAM

_PICTURES = ".png", ".svg", ".pdf"
_DESCRIPTION = """\
Print the eigenvalues of a square matrix or pencil, with proved radii.

The true eigenvalues pair off one to one with the printed ones, each within its
radius. A certified disc holds exactly one eigenvalue, and it is simple. The k
discs of a cluster hold exactly k eigenvalues."""
_EPILOG = """\
exit codes:
  0    done, whether or not every eigenvalue is certified
  1    the input cannot be read, or is not a finite square matrix
  2    the options are wrong
  3    an output cannot be written
  4    the problem does not fit into memory, or the solver failed
  130  interrupted
  141  the reader of standard output has gone"""


def suffix(path: str) -> str:
    return PurePath(path).suffix.lower()


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """`file` is None for the example and "-" for standard input."""
    parser = argparse.ArgumentParser(
        prog=PROGRAM,
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation would break with the next new option
    )
    add = parser.add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE",
        help="Matrix Market, Harwell-Boeing, .npy, .npz, .mat, .xlsx or a table of text, "
        "perhaps compressed or in an archive; standard input if - or left out",
    )
    add("--example", action="store_true", help="solve a small matrix that LAPACK gets wrong")
    add("--variable", metavar="NAME", help="the matrix to read from a file that has several")
    add("--b", metavar="FILE", help="the matrix B of the pencil A v = w B v")
    add(
        "--b-variable", metavar="NAME", help="the variable that holds B, in FILE if --b is left out"
    )
    add(
        "--count",
        metavar="K",
        type=_count,
        help="only K eigenvalues of a Hermitian problem, which stays sparse",
    )
    add(
        "--which",
        choices=WHICH,
        help="largest or smallest moduli, highest or lowest values, or both ends; default: LM",
    )
    add(
        "--sigma",
        metavar="S",
        type=_real,
        help="the K nearest to S; --which then speaks of 1 / (w - S)",
    )
    add(
        "--interval",
        metavar=("LOW", "HIGH"),
        nargs=2,
        type=_real,
        help="all eigenvalues of a Hermitian problem from LOW to HIGH",
    )
    add("--rtol", metavar="R", type=float, help="go on until every radius is at most R |w|")
    add("--atol", metavar="A", type=float, help="a radius that will do however small |w| is")
    add("--json", action="store_true", help="print one JSON object, not the table")
    add(
        "-o",
        "--output",
        metavar="FILE",
        type=_ending_in(WRITERS),
        help="write .npz (with eigenvectors), .csv or .json, and print only the summary",
    )
    add(
        "--plot",
        metavar="FILE",
        type=_ending_in(_PICTURES),
        help="draw the spectrum as .png, .svg or .pdf (needs matplotlib)",
    )
    add("--force", action="store_true", help="let --output and --plot replace a file")
    add(
        "--doubles",
        action="store_true",
        help="prove it for the doubles nearest to the file's decimals, which is faster",
    )
    add("--method", choices=METHODS, default="auto", help="as in homotopy_eig; default: auto")
    add("--backend", choices=BACKENDS, default="auto", help="as in homotopy_eig; default: auto")
    add("--workers", metavar="N", type=_workers, help="the most threads to use; -1 means all")
    add("--version", action="version", version=f"{PROGRAM} {__version__}")
    arguments = parser.parse_args(_with_plain_numbers(sys.argv[1:] if argv is None else argv))
    if arguments.example:
        if {arguments.file, arguments.variable, arguments.b, arguments.b_variable} != {None}:
            parser.error("--example takes the place of FILE, --b and their variables")
    elif arguments.file in (None, "-"):
        if sys.stdin is None or (arguments.file is None and sys.stdin.isatty()):
            parser.error("name a FILE, or try --example")
        arguments.file = "-"
    if complaint := _conflict_of_few(arguments) or _conflict(arguments):
        parser.error(complaint)
    return arguments


def _with_plain_numbers(argv: Sequence[str]) -> list[str]:
    """argparse takes -1e-3 and -inf for options, unless they start with a space."""
    words = list(argv)
    for place, word in enumerate(words):
        is_value = (
            words[place - 1 : place] == ["--sigma"]
            or "--interval" in words[max(place - 2, 0) : place]
        )
        if is_value and re.match(r"-(\.?\d|inf)", word, re.IGNORECASE):
            words[place] = f" {word}"
    return words


def wants_few(arguments: argparse.Namespace) -> bool:
    return arguments.count is not None or arguments.interval is not None


def _conflict_of_few(arguments: argparse.Namespace) -> str | None:
    if arguments.count is None and (arguments.which, arguments.sigma) != (None, None):
        return "--which and --sigma need --count K"
    if arguments.count is not None and arguments.interval is not None:
        return "--interval takes the place of --count: give one of them"
    if arguments.interval is not None and arguments.interval[0] > arguments.interval[1]:
        return "--interval takes its lower end first"
    if arguments.sigma is not None and math.isinf(arguments.sigma):
        return "--sigma must be finite: --which SA and LA give the ends of the spectrum"
    others = arguments.example, arguments.method == "reference", arguments.rtol, arguments.atol
    if wants_few(arguments) and others != (False, False, None, None):
        return "--count and --interval take no --example, --rtol, --atol or --method reference"
    return None


def _conflict(arguments: argparse.Namespace) -> str | None:
    """What can be refused before a large file is read."""
    if arguments.b == "-" and (sys.stdin is None or arguments.file == "-"):
        return "standard input gives one file: name the other, or use --b-variable alone"
    if arguments.method == "reference" and {arguments.b, arguments.b_variable} != {None}:
        return "--method reference takes no pencil: the default method does"
    if (accuracy := (arguments.rtol, arguments.atol)) != (None, None):
        try:
            options = check_options(
                False, True, True, arguments.method, "python", 1, None, *accuracy
            )
            options.for_precision(single=False)
        except ValueError as error:
            return str(error)
    return None


def solver_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `homotopy_eig`."""
    names = "method", "backend", "workers", "rtol", "atol"
    return {name: getattr(arguments, name) for name in names}


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def _real(text: str) -> float:
    try:
        if not math.isnan(number := float(text)):
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text.strip()!r} is not a real number, such as -1.5e3")


def _workers(text: str) -> int:
    if not text.removeprefix("-").isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    try:
        return count_workers(int(text))
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _ending_in(suffixes: Collection[str]) -> Callable[[str], str]:
    def check(path: str) -> str:
        if suffix(path) not in suffixes or not path.lower().endswith(suffix(path)):
            raise argparse.ArgumentTypeError(f"{path!r} must end in {' or '.join(suffixes)}")
        return path

    return check
