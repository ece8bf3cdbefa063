"""A link's profile: where it comes from, and editing it."""
