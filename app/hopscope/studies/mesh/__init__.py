"""Finding the clear paths among many sites, and proposing a network that joins them."""
