"""Terrain scatter between two stations."""
