"""The steady-state regression."""
