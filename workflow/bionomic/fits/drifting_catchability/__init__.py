"""Catchability that drifts with the mix of fleets."""
