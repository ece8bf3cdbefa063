"""Tables and charts of an antenna pattern."""
