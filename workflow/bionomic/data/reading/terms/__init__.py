"""What the words of a header mean. Only `layout` and `meaning` ask."""
