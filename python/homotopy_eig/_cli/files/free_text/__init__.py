"""Matrices in text as people type, export and paste them. `read.py` has the steps."""
