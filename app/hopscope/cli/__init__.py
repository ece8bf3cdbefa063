"""Commands and the site builder."""
