"""Receiver noise and selectivity."""
