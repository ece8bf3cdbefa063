"""Tables and charts of the earth-station study."""
