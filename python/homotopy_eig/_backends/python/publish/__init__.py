"""From what is proved to the caller's numbers."""
