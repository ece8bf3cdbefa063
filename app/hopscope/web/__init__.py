"""The page (`page/`, no numpy) and its workers (`worker/`)."""
