"""A few eigenpairs of a sparse Hermitian pencil K x = w M x. See docs/sparse-proof.md."""
