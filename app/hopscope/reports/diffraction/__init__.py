"""Tables and charts of the diffraction study."""
