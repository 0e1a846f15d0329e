"""Roots, weights and other numerical tools. Nothing here knows of fish."""
