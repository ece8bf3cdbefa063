"""Rain scatter between the pairs of a network."""
