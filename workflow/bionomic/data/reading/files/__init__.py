"""The first stage: from bytes to a grid of cells; with the keys of a file, and its findings."""
