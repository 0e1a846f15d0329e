"""MSY, MEY, the discounted optimum and open access."""
