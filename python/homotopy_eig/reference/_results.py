"""Pickles of release 0.1 name this module."""

from .._paper.results import Eigenpair, Eigenpairs, Path

__all__ = ["Eigenpair", "Eigenpairs", "Path"]
