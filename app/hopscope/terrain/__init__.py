"""Rasters, their mosaic, profiles, visibility and land cover."""
