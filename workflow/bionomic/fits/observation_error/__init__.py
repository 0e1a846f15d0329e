"""Maximum likelihood, with all the error in the indices."""
