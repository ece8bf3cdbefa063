"""P.452 on the user's terrain: one path, a map, and rain scatter."""
