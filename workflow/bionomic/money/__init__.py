"""Prices and costs: their forms in a scenario, those in the data, their doubt, and their check."""
