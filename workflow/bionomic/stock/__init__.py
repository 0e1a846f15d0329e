"""A stock's parameters, its growth and its steady states: pure functions of arrays."""
