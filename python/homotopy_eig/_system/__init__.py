"""What the machine grants: threads, memory and a terminal."""
