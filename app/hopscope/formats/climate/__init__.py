"""Climate maps and rain statistics."""
