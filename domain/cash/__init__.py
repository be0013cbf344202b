"""Cash registers, and the ways money moves between them."""
