"""Better columns, in long arithmetic. See docs/rounds.md."""
