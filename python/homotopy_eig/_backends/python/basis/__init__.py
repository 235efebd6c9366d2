"""Bases in which a proof can succeed. Nothing here is a proof."""
