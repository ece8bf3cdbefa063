"""Readers of antenna patterns. `opening.read_pattern` chooses among them."""
