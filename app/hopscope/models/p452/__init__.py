"""ITU-R P.452-17 and -18: clear-air interference. Equation numbers are those of edition 17."""
