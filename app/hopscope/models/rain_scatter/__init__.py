"""ITU-R P.452-17 §5: interference scattered by rain. `procedure` is the way in."""
