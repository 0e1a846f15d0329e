"""A stock carried forward in yearly steps: one start, one step, one definition of collapse."""
