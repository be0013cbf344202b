"""What differs between the two clearing houses."""
