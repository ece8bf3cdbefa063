"""A link and its columns."""
