"""Specular reflection from the ground, after the Pathloss 5 manual ("Two ray optics") and Technical Note 101."""
