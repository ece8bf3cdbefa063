"""Forms, panels and editors that the tabs share."""
