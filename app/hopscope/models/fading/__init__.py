"""Multipath fading, diversity and the outage that they leave."""
