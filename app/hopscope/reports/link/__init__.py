"""Tables and charts of a link's analysis."""
