"""Grids too large to look at: what their shards tally, and their summary."""
