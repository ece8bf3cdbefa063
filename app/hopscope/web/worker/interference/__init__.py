"""Tasks of the interference check that follows each edit."""
