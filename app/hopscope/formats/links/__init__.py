"""Tables of links and sites."""
