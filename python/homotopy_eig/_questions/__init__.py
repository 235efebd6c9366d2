"""The questions that eigenvalues are computed for. See docs/questions.md."""

from .margin import Margin, margin
from .subspace import Subspace, invariant_subspace

__all__ = ["Margin", "Subspace", "invariant_subspace", "margin"]
