"""Prices and costs: those that follow from the data, their uncertainty, and their check."""
