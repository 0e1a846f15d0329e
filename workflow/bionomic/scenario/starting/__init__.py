"""The parts of `init`: its options, its questions, and the scenario that it writes."""
