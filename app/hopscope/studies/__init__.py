"""Project and terrain in, results out."""
