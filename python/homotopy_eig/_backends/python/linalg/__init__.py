"""Linear algebra below the solver."""
