"""The way of one problem, from its first pass to its result."""
