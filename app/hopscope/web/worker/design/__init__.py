"""The tasks that propose a design."""
