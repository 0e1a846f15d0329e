"""Parameters that the user brings."""
