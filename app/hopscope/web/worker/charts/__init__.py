"""Tasks that draw. They load matplotlib."""
