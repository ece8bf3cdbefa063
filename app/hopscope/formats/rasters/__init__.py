"""Terrain and land-cover rasters."""
