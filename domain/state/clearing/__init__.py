"""The trade side, as `as_of` shows it."""
