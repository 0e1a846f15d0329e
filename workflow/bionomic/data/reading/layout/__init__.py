"""The second stage: from cells to a table with a row for each year, period and fleet."""
