"""The Bayesian fit, with error in growth and in the indices."""
