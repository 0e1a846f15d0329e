"""When to harvest a crop of fish or of trees, and start again."""
