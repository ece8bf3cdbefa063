"""ITU-R F.1096-1: interference scattered by terrain."""
