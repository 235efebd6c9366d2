"""Rounds of the homotopy in the basis found so far. See docs/rounds.md."""
