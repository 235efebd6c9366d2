"""The pattern of a problem, its exact values and its coordinates."""
