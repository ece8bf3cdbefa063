"""Helpers, made-up inputs and independent calculations that several tests use."""
