"""The rules that span aggregates, such as a session or the end of a membership."""
