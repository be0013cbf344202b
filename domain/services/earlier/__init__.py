"""The old rules that are too long to stand beside today's. `values/releases.py` names them."""
