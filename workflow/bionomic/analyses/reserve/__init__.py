"""A marine reserve as insurance."""
