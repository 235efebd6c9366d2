"""The rank-one homotopy for Hermitian matrices, whose paths are real and never meet."""
