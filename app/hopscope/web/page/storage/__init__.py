"""The open project: its files, undo and saving."""
