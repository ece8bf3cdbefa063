"""Tables and charts of the terrain-scatter study."""
