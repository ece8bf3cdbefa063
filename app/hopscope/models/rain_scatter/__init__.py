"""ITU-R P.452-17 §5: interference scattered by rain. `procedure` serves one pair, and `batch` serves many."""
