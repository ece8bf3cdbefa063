"""Terrain scatter between the pairs of a network."""
