"""The last stage: from described columns to one series. It never interprets a header."""
