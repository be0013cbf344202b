"""What happens on the trade side."""
