"""The databases that can hold a register."""
