"""Geodesics, projections and coordinate text."""
