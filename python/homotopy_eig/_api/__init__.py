"""The public functions: options, stacks, precision, other array libraries and the rescue."""
