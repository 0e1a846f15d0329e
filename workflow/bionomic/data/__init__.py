"""A fishery's data: the series, its tables and how files are read."""
