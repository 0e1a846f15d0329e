"""Puts the features' sections together as pages. It computes nothing."""
