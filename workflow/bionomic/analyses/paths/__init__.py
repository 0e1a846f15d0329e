"""Strategies through time."""
