"""Attenuation by atmospheric gases (ITU-R P.676)."""
