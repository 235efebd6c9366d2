"""What `homotopy_polyeig` adds to the solver: the companion pencil, and the way back from it."""
