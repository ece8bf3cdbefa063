"""Hubs with sector antennas, and the subscribers that they serve."""
