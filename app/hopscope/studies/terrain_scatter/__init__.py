"""Terrain scatter between two stations. Equation and section numbers are those of ITU-R F.1096-1."""
