"""One link, from its path to its availability."""
