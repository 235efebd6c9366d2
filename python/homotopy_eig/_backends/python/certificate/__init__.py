"""The proofs in NumPy: in doubles (docs/certificate.md) and in long numbers (docs/rounds.md)."""
