"""Client short codes."""
