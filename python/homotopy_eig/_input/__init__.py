"""From what the caller passes to checked matrices on the host."""
