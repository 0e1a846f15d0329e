"""Many stocks at once: their summary, and its figure and overview."""
