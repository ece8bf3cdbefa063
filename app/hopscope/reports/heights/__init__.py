"""Tables and charts of the antenna-height study."""
