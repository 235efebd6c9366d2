"""Proofs about the eigenvalues on one side of an edge. See docs/questions-proof.md."""
