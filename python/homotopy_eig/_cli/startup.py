"""Ctrl-C while the command is being imported, which takes most of a small run.

No handler of ours is on the stack then, and a library may turn the KeyboardInterrupt into an
ImportError. Nothing has been written yet, so the process can simply end.
"""

import contextlib
import os
import signal
import sys

PROGRAM = "homotopy-eig"
INTERRUPTED = 130  # 128 + SIGINT, as a shell reports it


def guard_start() -> None:
    """It leaves alone a program that imports the package, and a job that ignores Ctrl-C."""
    if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with contextlib.suppress(ValueError):  # only the main thread may set a handler
            signal.signal(signal.SIGINT, _leave)


def end_start() -> None:
    if signal.getsignal(signal.SIGINT) is _leave:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _is_the_command() -> bool:
    program, *arguments = getattr(sys, "argv", None) or [""]
    if program == "-m" and len(sys.orig_argv) > len(arguments):  # the module is still being found
        return sys.orig_argv[-1 - len(arguments)].removeprefix("-m") == "homotopy_eig"
    return os.path.basename(program) in (PROGRAM, f"{PROGRAM}.exe")


def _leave(*_: object) -> None:
    with contextlib.suppress(OSError):
        os.write(2, f"{PROGRAM}: interrupted\n".encode())
    os._exit(INTERRUPTED)
