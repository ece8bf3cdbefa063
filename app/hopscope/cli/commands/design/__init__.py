"""The commands that propose a design."""
