"""The clear-air check that follows the edits of a table."""
