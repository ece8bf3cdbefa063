"""An earth station and its columns."""
