"""The public functions: options, stacks, precision, other array libraries and the rescue."""

from . import pytrees as pytrees
