"""What a mast sees, and where a relay can stand."""
