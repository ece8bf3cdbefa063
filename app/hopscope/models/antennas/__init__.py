"""Antenna patterns, reference envelopes, apertures and reflectors."""
