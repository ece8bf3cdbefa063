"""The options of each study."""
