"""The files that the command reads and writes. See docs/command.md."""
