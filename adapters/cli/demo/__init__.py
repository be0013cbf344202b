"""The demo. Start with `story.py`."""
