"""The command ``homotopy-eig``. See docs/command.md."""

from .command import main

__all__ = ["main"]
