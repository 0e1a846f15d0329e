"""Two fleets that fish one stock in turn."""
