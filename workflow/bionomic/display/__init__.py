"""The kit with which a feature shows its results: figure style, blocks of a page, wording."""
