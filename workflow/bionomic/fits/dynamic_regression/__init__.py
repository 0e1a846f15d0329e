"""The regressions of one year's catch rate on the year before's."""
