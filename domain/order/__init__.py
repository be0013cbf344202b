"""Withdrawal orders."""
