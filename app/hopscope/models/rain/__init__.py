"""Attenuation by rain."""
