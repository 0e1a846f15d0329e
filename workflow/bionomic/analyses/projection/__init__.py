"""The risk of a constant catch."""
