"""`certify` on a chosen backend, for which it has no argument."""

from unittest import mock

from homotopy_eig import certify
from homotopy_eig._backends import choose, native


def certify_on(backend, *arguments, **options):
    """For "python", it runs as it does where the package was installed without its core."""
    if backend != "python":
        choose.choose_backend(backend)  # raises if the core is asked for and missing
        return certify(*arguments, **options)
    with (
        mock.patch.object(native, "load", return_value=None),
        mock.patch.object(choose, "_warn_once"),
    ):
        return certify(*arguments, **options)
