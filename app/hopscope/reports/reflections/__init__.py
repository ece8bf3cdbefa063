"""Tables and charts of the reflection and duct studies."""
