"""Path profiles as text."""
