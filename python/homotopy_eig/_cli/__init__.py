"""The command ``homotopy-eig``. See docs/command.md.

The package imports this module before NumPy, so it must stay light.
"""

from collections.abc import Sequence

from .startup import guard_start

__all__ = ["main"]

guard_start()


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command and returns its exit code."""
    from .command import run_command

    return run_command(argv)
