"""What `homotopy_eigh` adds to the solver: triangles, the three types, real results and subsets."""
