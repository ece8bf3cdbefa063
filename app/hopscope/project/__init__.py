"""What the user describes, as plain frozen records."""
