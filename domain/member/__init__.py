"""Clearing members."""
