"""The fit whose priors and errors are learned from assessed stocks."""
