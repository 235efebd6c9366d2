"""Names for the kinds of array that pass between the layers."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

# A NumPy array in host memory.
Array: TypeAlias = NDArray[Any]
# An array of the caller's library, or what converts to one.
AnyArray: TypeAlias = Any
