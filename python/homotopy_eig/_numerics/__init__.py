"""Floating-point facts that every layer shares: rounding, discs and the form of eigenpairs."""
