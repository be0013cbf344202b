"""The reports of the trade side."""
