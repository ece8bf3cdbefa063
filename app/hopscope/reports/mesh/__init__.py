"""The clear paths among sites, and a proposed network, for people to read."""
