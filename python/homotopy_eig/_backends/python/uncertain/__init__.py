"""Bounds for every matrix in a box. They serve both backends. See docs/questions-proof.md."""
