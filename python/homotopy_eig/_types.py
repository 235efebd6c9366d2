"""Names for the kinds of array that pass between the layers."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from numpy.typing import NDArray

# A NumPy array in host memory.
Array: TypeAlias = NDArray[Any]
# An array of the caller's library, or what converts to one.
AnyArray: TypeAlias = Any

Class = TypeVar("Class", bound=type)
Function = TypeVar("Function", bound=Callable[..., Any])


def public(module: str = "homotopy_eig") -> Callable[[Class], Class]:
    """Gives a class the path that callers import it by, so that pickles outlive any layout."""

    def rename(kind: Class) -> Class:
        kind.__module__ = module
        return kind

    return rename
