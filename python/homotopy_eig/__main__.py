"""``python -m homotopy_eig`` is the command ``homotopy-eig``."""

import sys

from ._cli import main

if __name__ == "__main__":
    sys.exit(main())
