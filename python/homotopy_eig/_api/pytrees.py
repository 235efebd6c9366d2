"""Importing this makes results pytrees of JAX."""

import jax

from .._certificate import FIELDS, Certificate
from .._result import COUNTS, EigResult, Info

jax.tree_util.register_dataclass(Certificate, list(FIELDS), [])
jax.tree_util.register_dataclass(Info, list(COUNTS), ["backend"])
jax.tree_util.register_pytree_node(
    EigResult, lambda result: (result.__reduce__()[1], None), lambda _, parts: EigResult(*parts)
)
