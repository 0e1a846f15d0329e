"""The kit with which a feature declares its scenario keys, and reports a fault in them."""
