"""Tables and charts of a path profile."""
