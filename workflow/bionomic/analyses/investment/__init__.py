"""Boats that can be bought but not sold, and the race for a quota."""
