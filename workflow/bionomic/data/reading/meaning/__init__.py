"""The third stage: what each column measures, whose it is, and in what unit."""
