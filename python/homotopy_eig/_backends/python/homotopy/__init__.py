"""The homotopy that finds approximate eigenpairs. See docs/method.md."""
