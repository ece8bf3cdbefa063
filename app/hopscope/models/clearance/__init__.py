"""Clearance of a ray over the terrain, and the antenna heights that give it."""
