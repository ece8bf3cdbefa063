"""The page: forms and views. It computes nothing, and never imports numpy."""
