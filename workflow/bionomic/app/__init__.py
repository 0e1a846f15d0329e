"""`bionomic app`: a page on the user's own machine, over `draft`, `init`, `run` and the rest."""
