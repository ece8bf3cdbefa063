"""Tables and charts of the P.452 studies."""
